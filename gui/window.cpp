#include "gui/window.hpp"

#include "gui/glib/translate.hpp"
#include "gui/main_menu.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/virtual_surround.hpp"

namespace upmix::gui {

Window::Window(GtkApplication* application)
    : context_(GTK_WINDOW(adw_application_window_new(application))) {
    GtkWindow* window = context_.window();
    g_object_set(window, "title", g_get_application_name(), "default-width", 960, "default-height",
                 680, "width-request", 360, "height-request", 294, "content", context_.overlay(),
                 nullptr);
    add_page(start_.standing_in_for(sound_.widget()), "sound", tr("Sound"),
             "audio-volume-high-symbolic");
    add_page(start_.standing_in_for(apps_.widget()), "apps", tr("Apps"), "view-app-grid-symbolic");
    add_page(start_.standing_in_for(headphones_.widget()), "headphones", tr("Headphones"),
             "audio-headphones-symbolic");
    add_page(start_.standing_in_for(calibration_.standing_in_for(speakers_.widget())), "speakers",
             tr("Speakers"), "audio-speakers-symbolic");
    add_page(files_.widget(), "files", tr("Files"), "folder-music-symbolic");
    add_action(window, "settings", {"<Control>comma", "<Control>f"}, [this] { show_settings(); });
    add_action(window, "back", {"<Alt>Left"}, [this] { show_only(views_, "main"); });

    gtk_stack_add_named(views_, make_main_view(), "main");
    adw_toast_overlay_set_child(context_.overlay(), GTK_WIDGET(views_));
    context_.daemon.observe([this, window](const DaemonState&) {
        const bool running = context_.daemon.running().value_or(false);
        for (const char* name : {"settings", "save-preset", "reset"}) {
            g_simple_action_set_enabled(
                G_SIMPLE_ACTION(g_action_map_lookup_action(G_ACTION_MAP(window), name)),
                running ? TRUE : FALSE);
        }
        if (!running) {
            show_only(views_, "main");
        }
    });
    accept_drops();
    rest_while_hidden();
    guard_renders();
}

void Window::present() const {
    gtk_window_present(context_.window());
}

void Window::open(GFile* file) {
    if (const char* path = g_file_peek_path(file)) {
        files_.add(path);
        show_page("files");
    } else {
        context_.toast(tr("Only files on this computer can be used"));
    }
}

GtkWidget* Window::make_main_view() {
    GtkWidget* title = GTK_WIDGET(g_object_new(ADW_TYPE_VIEW_SWITCHER_TITLE, "stack", pages_,
                                               "title", g_get_application_name(), nullptr));
    GtkWidget* bar = GTK_WIDGET(g_object_new(ADW_TYPE_VIEW_SWITCHER_BAR, "stack", pages_, nullptr));
    // That changes while the window is laid out, which is too late for the bar to find room.
    on(title, "notify::title-visible", [title, bar] {
        call_in_main_loop([title, bar] {
            adw_view_switcher_bar_set_reveal(
                ADW_VIEW_SWITCHER_BAR(bar),
                adw_view_switcher_title_get_title_visible(ADW_VIEW_SWITCHER_TITLE(title)));
        });
    });
    auto* header = ADW_HEADER_BAR(adw_header_bar_new());
    adw_header_bar_set_title_widget(header, title);
    adw_header_bar_pack_end(header, make_main_menu(context_));
    GtkWidget* banners = make_column_of(0, {banner_.widget(), make_surround_offer(context_)});
    start_.observe([this, banners] { set_shown(banners, !start_.sets_up()); });
    return make_column_of(0, {GTK_WIDGET(header), banners, GTK_WIDGET(pages_), bar});
}

void Window::add_page(GtkWidget* page, const char* name, const char* title, const char* icon) {
    // Screen readers would otherwise find the controls of every page at once.
    GtkWidget* holder = GTK_WIDGET(g_object_new(ADW_TYPE_BIN, "child", page, nullptr));
    set_shown(page, false);
    on(pages_, "notify::visible-child", [this, holder, page] {
        set_shown(page, adw_view_stack_get_visible_child(pages_) == holder);
    });
    adw_view_stack_add_titled_with_icon(pages_, holder, name, title, icon);
    const std::string key = fmt::format("<Alt>{}", ++page_count_);
    add_action(context_.window(), name, {key.c_str()}, [this, name] { show_page(name); });
}

void Window::show_page(const char* name) {
    show_only(views_, "main");
    adw_view_stack_set_visible_child_name(pages_, name);
}

void Window::show_settings() {
    if (!settings_) {
        gtk_stack_add_named(views_, settings_.emplace(context_).widget(), "settings");
    }
    show_only(views_, "settings");
    settings_->focus_search();
}

void Window::accept_drops() {
    GtkDropTarget* target = gtk_drop_target_new(GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
    on(target, "drop", [this](const GValue* files) -> gboolean {
        for (const auto* item = static_cast<const GSList*>(g_value_get_boxed(files));
             item != nullptr; item = item->next) {
            open(G_FILE(item->data));
        }
        return TRUE;
    });
    gtk_widget_add_controller(GTK_WIDGET(context_.overlay()), GTK_EVENT_CONTROLLER(target));
}

void Window::rest_while_hidden() {
    on(context_.window(), "realize", [this] {
        GdkSurface* surface = gtk_native_get_surface(GTK_NATIVE(context_.window()));
        on(surface, "notify::state", [this, surface] {
            // GTK 4.12 added this for a window that is wholly covered, and an older one never sets
            // it.
            constexpr unsigned suspended = 1U << 16U;
            const unsigned state = gdk_toplevel_get_state(GDK_TOPLEVEL(surface));
            context_.watch.set_active((state & (GDK_TOPLEVEL_STATE_MINIMIZED | suspended)) == 0);
        });
        context_.watch.set_active(true);
    });
}

void Window::guard_renders() {
    GtkWindow* window = context_.window();
    const auto quit = [window] {
        g_application_quit(G_APPLICATION(gtk_window_get_application(window)));
    };
    // The widgets last to the end of the main loop, so that no late answer finds them gone.
    on(window, "close-request", [this, quit]() -> gboolean {
        if (files_.busy()) {
            context_.confirm(tr("Stop Converting Files?"),
                             tr("Files that are not finished are discarded."), tr("_Stop"), quit);
        } else {
            quit();
        }
        return TRUE;
    });
}

}  // namespace upmix::gui
