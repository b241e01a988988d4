#include "gui/widgets/setting_row.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "gui/glib/translate.hpp"
#include "gui/model/setting_words.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/choice_row.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/room_picture.hpp"

namespace upmix::gui {
namespace {

constexpr const char* following = "upmix-following";

/// The power of ten that divides the range into 100 steps or fewer.
double step_of(const Setting& setting) {
    return std::pow(10, std::ceil(std::log10((setting.max - setting.min) / 100)));
}

/// The wheel is for the page: passing over a control must not turn the sound up.
void ignore_the_wheel(GtkWidget* control) {
    disable_controllers(control, GTK_TYPE_EVENT_CONTROLLER_SCROLL);
}

class Binding {
public:
    Binding(Context& context, const Setting& setting, std::string title, Scope scope)
        : context_(&context), setting_(&setting), title_(std::move(title)), scope_(scope) {}

    /// Calls `show` whenever the value may have changed.
    template <typename Type>
    void follow(auto show) const {
        context_->daemon.observe([setting = setting_, show](const DaemonState& state) {
            show(std::get<Type>(setting->get(state.settings)));
        });
    }

    void keep(const Value& value) const { context_->daemon.keep(setting_->key, value, scope_); }

    [[nodiscard]] GtkAdjustment* adjustment() const {
        const double step = step_of(*setting_);
        GtkAdjustment* adjustment =
            gtk_adjustment_new(0, setting_->min, setting_->max, step, 3 * step, 0);
        follow<double>([adjustment](double value) { gtk_adjustment_set_value(adjustment, value); });
        on(adjustment, "value-changed",
           [*this, adjustment] { keep(gtk_adjustment_get_value(adjustment)); });
        return adjustment;
    }

    /// `set_offered` shows or hides it.
    [[nodiscard]] GtkWidget* reset_button(void (*set_offered)(GtkWidget*, bool)) const {
        GtkWidget* button = make_icon_button(
            setting_->is_path ? "edit-clear-symbolic" : "edit-undo-symbolic",
            tr("Reset {}", title_), [*this] { context_->daemon.reset({setting_->key}); });
        context_->daemon.observe([button, set_offered, setting = setting_](const DaemonState& now) {
            set_offered(button, setting->get(now.settings) != setting->get(now.baseline));
        });
        return button;
    }

    [[nodiscard]] GtkWidget* spin_button() const {
        const double step = step_of(*setting_);
        const auto digits =
            static_cast<guint>(std::clamp(1 - std::lround(std::log10(step)), 0L, 2L));
        GtkWidget* button = centred(gtk_spin_button_new(adjustment(), 0, digits));
        gtk_editable_set_width_chars(GTK_EDITABLE(button), 5);
        gtk_spin_button_set_numeric(GTK_SPIN_BUTTON(button), TRUE);
        ignore_the_wheel(button);
        return named(button, title_);
    }

    [[nodiscard]] GtkWidget* file_button() const {
        GtkWidget* name =
            GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_MIDDLE,
                                    "width-chars", 8, "max-width-chars", 16, nullptr));
        GtkWidget* button = centred(gtk_button_new());
        gtk_button_set_child(
            GTK_BUTTON(button),
            make_row_of(6, {gtk_image_new_from_icon_name("document-open-symbolic"), name}));
        on(button, "clicked", [*this] {
            context_->choose_files(title_, Context::Wanted::file,
                                   [*this](const std::string& path) { keep(path); });
        });
        follow<std::string>([button, name](const std::string& path) {
            const std::string file = printable(std::filesystem::path(path).filename().native());
            gtk_label_set_text(GTK_LABEL(name), path.empty() ? tr("Choose…") : file.c_str());
            gtk_widget_set_tooltip_text(button, path.empty() ? nullptr : printable(path).c_str());
            describe(button, printable(path));
        });
        return named(button, tr("Choose {}", title_));
    }

    [[nodiscard]] GtkWidget* entry() const {
        GtkWidget* entry = centred(gtk_entry_new());
        gtk_editable_set_width_chars(GTK_EDITABLE(entry), 10);
        gtk_editable_set_max_width_chars(GTK_EDITABLE(entry), 18);
        GtkEventController* focus = gtk_event_controller_focus_new();
        gtk_widget_add_controller(entry, focus);
        const auto shown = std::make_shared<std::string>();
        const auto take = [*this, entry, shown] {
            if (const std::string text = gtk_editable_get_text(GTK_EDITABLE(entry));
                text != std::exchange(*shown, text)) {
                keep(text);
            }
        };
        on(entry, "activate", take);
        on(focus, "leave", take);
        follow<std::string>([entry, shown](const std::string& text) {
            if (text != std::exchange(*shown, text)) {  // What is being typed stays otherwise.
                gtk_editable_set_text(GTK_EDITABLE(entry), text.c_str());
            }
        });
        return named(entry, title_);
    }

    [[nodiscard]] GtkWidget* choice_row() const {
        std::vector<Choice> choices;
        for (const std::string& choice : setting_->choices) {
            choices.push_back({choice, tr(choice_title(setting_->key, choice).c_str())});
        }
        const ChoiceRow row(title_, [*this](const std::string& value) { keep(value); });
        follow<std::string>([row, choices](const std::string& value) { row.show(choices, value); });
        return row.widget();
    }

private:
    Context* context_;
    const Setting* setting_;
    std::string title_;
    Scope scope_;
};

/// It keeps its place, so that the slider beside it does not move under the pointer.
void fade(GtkWidget* widget, bool offered) {
    gtk_widget_set_opacity(widget, offered ? 1 : 0);
    set_enabled(widget, offered);
}

}  // namespace

GtkWidget* make_setting_row(Context& context, const Setting& setting, Scope scope) {
    const SettingWords words = words_for(setting);
    const std::string title = tr(words.title.c_str());
    // Every speaker has a "Level", and a screen reader does not see which group this one is in.
    const std::optional<Speaker> speaker = speaker_of(setting);
    const Binding binding(context, setting,
                          speaker ? tr("{}: {}", speaker_title(*speaker), title) : title, scope);
    GtkWidget* row =
        setting.type == SettingType::choice
            ? binding.choice_row()
            : make_row(setting.unit.empty()
                           ? title
                           : tr("{} ({})", title, setting.unit == "deg" ? "°" : setting.unit));
    set_subtitle(row, tr(words.explanation.c_str()));
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), binding.reset_button(set_shown));
    if (setting.type == SettingType::boolean) {
        GtkSwitch* toggle = add_switch(row, [binding](bool active) { binding.keep(active); });
        binding.follow<bool>([toggle](bool active) { show_switched(toggle, active); });
    } else if (setting.type != SettingType::choice) {
        adw_action_row_add_suffix(ADW_ACTION_ROW(row), setting.type == SettingType::number
                                                           ? binding.spin_button()
                                                       : setting.is_path ? binding.file_button()
                                                                         : binding.entry());
        gtk_widget_set_focusable(row, FALSE);
    }
    return row;
}

std::string figure_of(const Setting& setting, double value) {
    if (setting.unit.empty() && setting.max == 1) {
        return fmt::format("{:.0f}%", 100 * value);
    }
    const char* sign = value < 0 ? "−" : value > 0 && setting.min < 0 ? "+" : "";
    return fmt::format("{}{:g} {}", sign, std::abs(value), setting.unit);
}

GtkWidget* make_slider_row(Context& context, const Setting& setting, const char* title,
                           Scope scope) {
    const Binding binding(context, setting, title, scope);
    const std::string explanation = tr(words_for(setting).explanation.c_str());
    GtkWidget* slider =
        named(gtk_scale_new(GTK_ORIENTATION_HORIZONTAL, binding.adjustment()), title);
    gtk_range_set_round_digits(GTK_RANGE(slider),
                               static_cast<int>(std::max(0.0, -std::log10(step_of(setting)))));
    gtk_scale_add_mark(GTK_SCALE(slider), std::get<double>(setting.default_value()), GTK_POS_BOTTOM,
                       nullptr);
    gtk_widget_set_hexpand(slider, TRUE);
    describe(slider, explanation);
    ignore_the_wheel(slider);

    GtkWidget* name = styled(make_text(title), {"slider-name"});
    GtkWidget* figure =
        styled(GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "width-chars", 6, "xalign", 1.0, nullptr)),
               {"numeric", "dim-label"});
    binding.follow<double>([figure, &setting](double value) {
        gtk_label_set_text(GTK_LABEL(figure), figure_of(setting, value).c_str());
    });
    GtkWidget* parts =
        styled(make_row_of(0, {name, slider, figure, binding.reset_button(fade)}), {"slider-row"});
    gtk_widget_set_tooltip_text(parts, explanation.c_str());
    return make_plain_row(title, parts);
}

GtkSwitch* add_switch(GtkWidget* row, std::function<void(bool)> switched) {
    GtkWidget* toggle = centred(gtk_switch_new());
    adw_action_row_add_suffix(ADW_ACTION_ROW(row), toggle);
    adw_action_row_set_activatable_widget(ADW_ACTION_ROW(row), toggle);
    gtk_widget_set_focusable(row, FALSE);
    on(toggle, "notify::active", [toggle, switched = std::move(switched)] {
        if (g_object_get_data(G_OBJECT(toggle), following) == nullptr) {
            switched(gtk_switch_get_active(GTK_SWITCH(toggle)) != FALSE);
        }
    });
    return GTK_SWITCH(named(toggle, adw_preferences_row_get_title(ADW_PREFERENCES_ROW(row))));
}

void show_switched(GtkSwitch* toggle, bool active) {
    if (active != (gtk_switch_get_active(toggle) != FALSE)) {
        g_object_set_data(G_OBJECT(toggle), following, toggle);
        gtk_switch_set_active(toggle, active ? TRUE : FALSE);
        g_object_set_data(G_OBJECT(toggle), following, nullptr);
    }
}

}  // namespace upmix::gui
