#include "gui/widgets/two_columns.hpp"

#include <algorithm>

#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

constexpr const char* gap_key = "upmix-gap";
constexpr int narrowest_column = 340;

int least_size(GtkWidget* child, GtkOrientation orientation, int across) {
    int size = 0;
    gtk_widget_measure(child, orientation, across, &size, nullptr, nullptr, nullptr);
    return size;
}

struct Columns {
    Columns(GtkWidget* parent, int width)
        : column_gap(GPOINTER_TO_INT(g_object_get_data(G_OBJECT(parent), gap_key))),
          first(gtk_widget_get_first_child(parent)),
          second(gtk_widget_get_last_child(parent)),
          least_width(std::max(least_size(first, GTK_ORIENTATION_HORIZONTAL, -1),
                               least_size(second, GTK_ORIENTATION_HORIZONTAL, -1))),
          beside(width >= 2 * std::max(narrowest_column, least_width) + column_gap),
          each_width(beside ? (width - column_gap) / 2 : std::max(width, least_width)),
          first_height(least_size(first, GTK_ORIENTATION_VERTICAL, each_width)),
          second_height(least_size(second, GTK_ORIENTATION_VERTICAL, each_width)) {}

    [[nodiscard]] int height() const {
        return beside ? std::max(first_height, second_height)
                      : first_height + column_gap + second_height;
    }

    int column_gap;
    GtkWidget* first;
    GtkWidget* second;
    int least_width;
    bool beside;
    int each_width;
    int first_height;
    int second_height;
};

void measure_columns(GtkWidget* parent, GtkOrientation orientation, int across, int* minimum,
                     int* natural, int* /*minimum_baseline*/, int* /*natural_baseline*/) {
    const bool for_height = orientation == GTK_ORIENTATION_VERTICAL;
    // With no width given, the least height is that of a wide window.
    const Columns columns(parent, for_height && across >= 0 ? across : 8 * narrowest_column);
    *minimum = for_height ? columns.height() : columns.least_width;
    *natural = *minimum;
}

void allocate_columns(GtkWidget* parent, int width, int /*height*/, int /*baseline*/) {
    const Columns columns(parent, width);
    GtkAllocation first{0, 0, columns.each_width, columns.first_height};
    GtkAllocation second{0, first.height + columns.column_gap, columns.each_width,
                         columns.second_height};
    if (columns.beside) {
        const bool right_to_left = gtk_widget_get_direction(parent) == GTK_TEXT_DIR_RTL;
        (right_to_left ? first : second).x = width - columns.each_width;
        second.y = 0;
        first.height = second.height = columns.height();
    }
    gtk_widget_size_allocate(columns.first, &first, -1);
    gtk_widget_size_allocate(columns.second, &second, -1);
}

}  // namespace

GtkWidget* make_two_columns(GtkWidget* first, GtkWidget* second, int gap) {
    GtkWidget* parent = make_row_of(0, {first, second});
    g_object_set_data(G_OBJECT(parent), gap_key, GINT_TO_POINTER(gap));
    gtk_widget_set_layout_manager(
        parent, gtk_custom_layout_new([](GtkWidget*) { return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH; },
                                      measure_columns, allocate_columns));
    return parent;
}

}  // namespace upmix::gui
