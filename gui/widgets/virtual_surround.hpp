#pragma once

#include "gui/context.hpp"

// Surround for a device that has only two channels. The device remembers all that is chosen here.

namespace upmix::gui {

/// A banner that offers it to a device until its owner has answered.
[[nodiscard]] GtkWidget* make_surround_offer(Context& context);

/// The switch, and for two speakers their place and the strength. It shows only where it applies.
[[nodiscard]] GtkWidget* make_virtual_surround_group(Context& context);

}  // namespace upmix::gui
