#pragma once

#include "gui/context.hpp"

namespace upmix::gui {

/// A button that plays the original stereo while it is held, by pointer or by key. Assistive tools
/// can only click, so one of their clicks holds it and the next lets go.
[[nodiscard]] GtkWidget* make_compare_button(DaemonLink& daemon);

}  // namespace upmix::gui
