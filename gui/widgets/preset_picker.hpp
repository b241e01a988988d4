#pragma once

#include <string>
#include <vector>

#include "gui/context.hpp"

namespace upmix::gui {

/// "Film" for `film`, in the user's language. One of their own keeps its name.
[[nodiscard]] std::string preset_title(const std::string& name);
/// What is heard with it. On a layout that `stays_stereo`, some do next to nothing.
[[nodiscard]] std::string preset_effect(const std::string& name, bool stays_stereo);

/// A button for each preset, built in or the user's, and a line on the one in force.
class PresetPicker {
public:
    explicit PresetPicker(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return column_; }

private:
    void show(const DaemonState& state);
    void list(const std::vector<std::string>& names);
    void offer_reset_of_overrides(const DaemonState& state);

    Context& context_;
    GtkFlowBox* box_;
    GtkWidget* effect_;
    GtkWidget* column_;
    std::vector<std::string> names_;
    std::vector<GtkToggleButton*> buttons_;
    std::string chosen_;  ///< Here, and not yet in force.
};

}  // namespace upmix::gui
