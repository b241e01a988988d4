#pragma once

#include <adwaita.h>

#include <functional>
#include <initializer_list>
#include <string>

// GTK's widgets as the pages use them. Every text here is shown as it is, and never as markup.

namespace upmix::gui {

using Widgets = std::initializer_list<GtkWidget*>;

/// Adds the style classes, and returns `widget`.
GtkWidget* styled(GtkWidget* widget, std::initializer_list<const char*> classes);
/// Gives it a name for screen readers, and returns it.
GtkWidget* named(GtkWidget* widget, const std::string& name);
/// Gives it a description for screen readers.
void describe(GtkWidget* widget, const std::string& description);
/// At its natural size, in the middle of its space. Returns `widget`.
GtkWidget* centred(GtkWidget* widget);
void set_shown(GtkWidget* widget, bool shown);
void set_enabled(GtkWidget* widget, bool enabled);
/// Gives a button the accent colour, or takes it away.
void set_highlighted(GtkWidget* button, bool highlighted);
/// Switches off those of its event controllers that are of this type.
void disable_controllers(GtkWidget* widget, GType type);
/// Shows one child of `stack`, and hides the others from screen readers too.
void show_only(GtkStack* stack, const char* name);

[[nodiscard]] GtkWidget* make_row_of(int spacing, Widgets children);
[[nodiscard]] GtkWidget* make_column_of(int spacing, Widgets children);
/// One that wraps.
[[nodiscard]] GtkWidget* make_text(const std::string& text);
/// A remark in small, dim type.
[[nodiscard]] GtkWidget* make_note(const std::string& text);
void set_text(GtkWidget* label, const std::string& text);
/// An underscore in `label` marks its mnemonic.
[[nodiscard]] GtkWidget* make_button(const char* label, std::function<void()> action);
/// Of such a button, for the eye and for screen readers.
void set_button_label(GtkWidget* button, const char* label);
/// The large button that leads on from a page.
[[nodiscard]] GtkWidget* make_main_button(const char* label, std::function<void()> action);
[[nodiscard]] GtkWidget* make_icon_button(const char* icon, const std::string& name,
                                          std::function<void()> action);
[[nodiscard]] GtkWidget* make_row(const std::string& title, const std::string& subtitle = {});
/// A row that only holds `child`. `name` is for screen readers.
[[nodiscard]] GtkWidget* make_plain_row(const std::string& name, GtkWidget* child);
void set_subtitle(GtkWidget* row, const std::string& subtitle);
/// `title` may be null.
[[nodiscard]] GtkWidget* make_group(const char* title, Widgets rows = {});
/// The sentence under a group's title.
void set_group_text(GtkWidget* group, const std::string& text);
/// Draws a picture of this size. `ink` is the colour of text.
using Drawing = std::function<void(cairo_t*, double width, double height, const GdkRGBA& ink)>;
[[nodiscard]] GtkWidget* make_picture(const std::string& name, Drawing draw);
/// A scrolling column of `parts`, in the middle of the window.
[[nodiscard]] GtkWidget* make_page(Widgets parts, int widest = 600);
[[nodiscard]] GtkWidget* make_status_page(const char* icon, const char* title,
                                          const std::string& description, GtkWidget* child);
void set_status_text(GtkWidget* status_page, const std::string& description);

}  // namespace upmix::gui
