#pragma once

#include <string>

#include "gui/context.hpp"

// Controls made from rows of the settings table. Each follows the daemon, saves what the user does
// with it, and offers a reset while it differs from the preset.

namespace upmix::gui {

/// With the setting's title and explanation, and the control that suits its type.
[[nodiscard]] GtkWidget* make_setting_row(Context& context, const Setting& setting,
                                          Scope scope = Scope::usual);

/// Such as "−4 dB" or "50%".
[[nodiscard]] std::string figure_of(const Setting& setting, double value);

/// A number as a slider, with its explanation in a tooltip.
[[nodiscard]] GtkWidget* make_slider_row(Context& context, const Setting& setting,
                                         const char* title, Scope scope = Scope::usual);

/// Adds a switch to `row`, and returns it. `switched` is called for the user's changes alone.
GtkSwitch* add_switch(GtkWidget* row, std::function<void(bool)> switched);
/// Moves such a switch.
void show_switched(GtkSwitch* toggle, bool active);

}  // namespace upmix::gui
