#include "gui/widgets/parts.hpp"

#include <utility>

#include "gui/glib/object.hpp"

namespace upmix::gui {
namespace {

GtkWidget* make_box(GtkOrientation orientation, int spacing, Widgets children) {
    GtkWidget* box = gtk_box_new(orientation, spacing);
    for (GtkWidget* child : children) {
        gtk_box_append(GTK_BOX(box), child);
    }
    return box;
}

}  // namespace

GtkWidget* styled(GtkWidget* widget, std::initializer_list<const char*> classes) {
    for (const char* name : classes) {
        gtk_widget_add_css_class(widget, name);
    }
    return widget;
}

GtkWidget* named(GtkWidget* widget, const std::string& name) {
    gtk_accessible_reset_relation(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   name.c_str(), -1);
    return widget;
}

void describe(GtkWidget* widget, const std::string& description) {
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   description.c_str(), -1);
}

GtkWidget* centred(GtkWidget* widget) {
    gtk_widget_set_halign(widget, GTK_ALIGN_CENTER);
    gtk_widget_set_valign(widget, GTK_ALIGN_CENTER);
    return widget;
}

void set_shown(GtkWidget* widget, bool shown) {
    gtk_widget_set_visible(widget, shown ? TRUE : FALSE);
}

void set_enabled(GtkWidget* widget, bool enabled) {
    gtk_widget_set_sensitive(widget, enabled ? TRUE : FALSE);
}

void set_highlighted(GtkWidget* button, bool highlighted) {
    (highlighted ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(button,
                                                                           "suggested-action");
}

void disable_controllers(GtkWidget* widget, GType type) {
    const Owned<GListModel> controllers(gtk_widget_observe_controllers(widget));
    for (guint i = 0; i < g_list_model_get_n_items(controllers.get()); ++i) {
        const Owned<GObject> controller(g_list_model_get_object(controllers.get(), i));
        if (G_OBJECT_TYPE(controller.get()) == type) {
            gtk_event_controller_set_propagation_phase(GTK_EVENT_CONTROLLER(controller.get()),
                                                       GTK_PHASE_NONE);
        }
    }
}

void show_only(GtkStack* stack, const char* name) {
    GtkWidget* wanted = gtk_stack_get_child_by_name(stack, name);
    set_shown(wanted, true);
    gtk_stack_set_visible_child(stack, wanted);
    for (GtkWidget* child = gtk_widget_get_first_child(GTK_WIDGET(stack)); child != nullptr;
         child = gtk_widget_get_next_sibling(child)) {
        set_shown(child, child == wanted);
    }
}

GtkWidget* make_row_of(int spacing, Widgets children) {
    return make_box(GTK_ORIENTATION_HORIZONTAL, spacing, children);
}

GtkWidget* make_column_of(int spacing, Widgets children) {
    return make_box(GTK_ORIENTATION_VERTICAL, spacing, children);
}

GtkWidget* make_text(const std::string& text) {
    return GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "label", text.c_str(), "wrap", TRUE, "wrap-mode",
                                   PANGO_WRAP_WORD_CHAR, "xalign", 0.0, nullptr));
}

GtkWidget* make_note(const std::string& text) {
    return styled(make_text(text), {"caption", "dim-label"});
}

void set_text(GtkWidget* label, const std::string& text) {
    gtk_label_set_text(GTK_LABEL(label), text.c_str());
}

GtkWidget* make_button(const char* label, std::function<void()> action) {
    GtkWidget* button = centred(gtk_button_new_with_mnemonic(label));
    on(button, "clicked", std::move(action));
    set_button_label(button, label);
    return button;
}

void set_button_label(GtkWidget* button, const char* label) {
    gtk_button_set_label(GTK_BUTTON(button), label);
    named(button, gtk_label_get_text(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(button)))));
}

GtkWidget* make_main_button(const char* label, std::function<void()> action) {
    return styled(make_button(label, std::move(action)), {"pill", "suggested-action"});
}

GtkWidget* make_icon_button(const char* icon, const std::string& name,
                            std::function<void()> action) {
    GtkWidget* button = styled(centred(gtk_button_new_from_icon_name(icon)), {"flat"});
    gtk_widget_set_tooltip_text(button, name.c_str());
    on(button, "clicked", std::move(action));
    return named(button, name);
}

GtkWidget* make_row(const std::string& title, const std::string& subtitle) {
    GtkWidget* row = adw_action_row_new();
    adw_preferences_row_set_use_markup(ADW_PREFERENCES_ROW(row), FALSE);
    adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title.c_str());
    set_subtitle(row, subtitle);
    return row;
}

GtkWidget* make_plain_row(const std::string& name, GtkWidget* child) {
    return named(GTK_WIDGET(g_object_new(ADW_TYPE_PREFERENCES_ROW, "activatable", FALSE,
                                         "focusable", FALSE, "child", child, nullptr)),
                 name);
}

void set_subtitle(GtkWidget* row, const std::string& subtitle) {
    adw_action_row_set_subtitle(ADW_ACTION_ROW(row), subtitle.c_str());
}

GtkWidget* make_group(const char* title, Widgets rows) {
    auto* group = ADW_PREFERENCES_GROUP(adw_preferences_group_new());
    if (title != nullptr) {
        adw_preferences_group_set_title(group, as_markup(title).c_str());
    }
    for (GtkWidget* row : rows) {
        adw_preferences_group_add(group, row);
    }
    return GTK_WIDGET(group);
}

void set_group_text(GtkWidget* group, const std::string& text) {
    adw_preferences_group_set_description(ADW_PREFERENCES_GROUP(group), as_markup(text).c_str());
}

GtkWidget* make_picture(const std::string& name, Drawing draw) {
    auto* area = GTK_DRAWING_AREA(
        g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, nullptr));
    gtk_drawing_area_set_draw_func(
        area,
        [](GtkDrawingArea* self, cairo_t* cairo, int width, int height, gpointer data) {
            GdkRGBA ink;
            gtk_style_context_get_color(gtk_widget_get_style_context(GTK_WIDGET(self)), &ink);
            (*static_cast<Drawing*>(data))(cairo, width, height, ink);
        },
        new Drawing(std::move(draw)), [](gpointer data) { delete static_cast<Drawing*>(data); });
    return named(GTK_WIDGET(area), name);
}

GtkWidget* make_page(Widgets parts, int widest) {
    GtkWidget* clamp = GTK_WIDGET(
        g_object_new(ADW_TYPE_CLAMP, "maximum-size", widest, "tightening-threshold", widest * 5 / 6,
                     "child", styled(make_column_of(24, parts), {"page"}), nullptr));
    GtkWidget* viewport = GTK_WIDGET(
        g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", clamp, nullptr));
    return GTK_WIDGET(g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy", GTK_POLICY_NEVER,
                                   "vexpand", TRUE, "child", viewport, nullptr));
}

GtkWidget* make_status_page(const char* icon, const char* title, const std::string& description,
                            GtkWidget* child) {
    GtkWidget* page = GTK_WIDGET(g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name", icon, "title",
                                              title, "child", child, "vexpand", TRUE, nullptr));
    set_status_text(page, description);
    return page;
}

void set_status_text(GtkWidget* status_page, const std::string& description) {
    adw_status_page_set_description(ADW_STATUS_PAGE(status_page), as_markup(description).c_str());
}

}  // namespace upmix::gui
