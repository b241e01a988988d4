#pragma once

#include <gtk/gtk.h>

namespace upmix::gui {

/// `first` beside `second` where there is room, and above it where there is not, `gap` pixels away.
[[nodiscard]] GtkWidget* make_two_columns(GtkWidget* first, GtkWidget* second, int gap = 24);

}  // namespace upmix::gui
