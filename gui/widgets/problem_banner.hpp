#pragma once

#include <optional>
#include <set>
#include <string>

#include "gui/context.hpp"

namespace upmix::gui {

/// Shows the first of the doctor's findings, with the button that mends it.
class ProblemBanner {
public:
    explicit ProblemBanner(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return revealer_; }
    /// The user has taken this stream out on purpose, so that is no problem.
    void excuse(std::uint32_t stream);

private:
    void show();
    void act();

    Context& context_;
    GtkWidget* text_;
    GtkWidget* button_;
    GtkWidget* revealer_;
    std::optional<Finding> shown_;
    /// By their ids and commands, as a problem's words may hold figures that change.
    std::set<std::pair<std::string, std::vector<std::string>>> dismissed_;
};

}  // namespace upmix::gui
