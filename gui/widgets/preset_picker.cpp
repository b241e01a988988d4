#include "gui/widgets/preset_picker.hpp"

#include "config/presets.hpp"
#include "gui/glib/translate.hpp"
#include "gui/model/render_request.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {

std::string preset_title(const std::string& name) {
    const BuiltInPreset* built_in = find_built_in_preset(name);
    return built_in != nullptr ? tr(title_case(built_in->name).c_str()) : printable(name);
}

std::string preset_effect(const std::string& name, bool stays_stereo) {
    const BuiltInPreset* built_in = find_built_in_preset(name);
    if (built_in == nullptr) {
        return tr("Your own preset “{}”.", printable(name));
    }
    return stays_stereo && needs_surround(*built_in)
               ? tr("Changes little in stereo. It is meant for surround.")
               : tr(preset_promise(*built_in).c_str());
}

PresetPicker::PresetPicker(Context& context)
    : context_(context),
      box_(GTK_FLOW_BOX(g_object_new(GTK_TYPE_FLOW_BOX, "selection-mode", GTK_SELECTION_NONE,
                                     "homogeneous", TRUE, "min-children-per-line", 3,
                                     "max-children-per-line", 4, "row-spacing", 6, "column-spacing",
                                     6, nullptr))),
      effect_(make_note("")),
      column_(make_column_of(6, {GTK_WIDGET(box_), effect_})) {
    named(styled(GTK_WIDGET(box_), {"presets"}), tr("Presets"));
    context.daemon.observe([this](const DaemonState& state) { show(state); });
}

void PresetPicker::show(const DaemonState& state) {
    if (state.presets != names_) {
        list(state.presets);
    }
    const std::string in_force = lower_case(state.settings.preset);
    const bool stays_stereo = context_.listening().stays_stereo();
    set_text(effect_, preset_effect(state.settings.preset, stays_stereo));
    for (std::size_t i = 0; i < names_.size(); ++i) {
        const std::string effect = preset_effect(names_[i], stays_stereo);
        gtk_widget_set_tooltip_text(GTK_WIDGET(buttons_[i]), effect.c_str());
        describe(GTK_WIDGET(buttons_[i]), effect);
        gtk_toggle_button_set_active(buttons_[i], lower_case(names_[i]) == in_force ? TRUE : FALSE);
    }
    if (std::exchange(chosen_, "") == in_force) {
        offer_reset_of_overrides(state);
    }
}

void PresetPicker::list(const std::vector<std::string>& names) {
    for (GtkToggleButton* button : std::exchange(buttons_, {})) {
        gtk_flow_box_remove(box_, GTK_WIDGET(button));
    }
    names_ = names;
    for (const std::string& name : names) {
        const std::string title = preset_title(name);
        GtkWidget* label =
            GTK_WIDGET(g_object_new(GTK_TYPE_LABEL, "label", title.c_str(), "ellipsize",
                                    PANGO_ELLIPSIZE_END, "max-width-chars", 8, nullptr));
        GtkWidget* button = named(gtk_toggle_button_new(), title);
        gtk_button_set_child(GTK_BUTTON(button), label);
        on(button, "clicked", [this, name] {
            chosen_ = lower_case(name);
            context_.daemon.keep("preset", name);
        });
        gtk_flow_box_append(box_, button);
        gtk_widget_set_focusable(named(gtk_widget_get_parent(button), title), FALSE);
        buttons_.push_back(GTK_TOGGLE_BUTTON(button));
    }
}

// The preset is the lowest layer. What overrides it is the user's own, so it goes only if they say.
void PresetPicker::offer_reset_of_overrides(const DaemonState& state) {
    std::vector<std::string> keys;
    for (const Assignment& held : differences({}, state.baseline)) {
        if (shapes_the_sound(held.setting()) &&
            held.setting().get(state.settings) != held.value()) {
            keys.push_back(held.key());
        }
    }
    if (!keys.empty()) {
        context_.toast(tr("Your changes override this preset"), tr("_Reset Them"),
                       [this, keys] { context_.daemon.reset(keys); });
    }
}

}  // namespace upmix::gui
