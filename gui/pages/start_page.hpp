#pragma once

#include <functional>
#include <vector>

#include "gui/context.hpp"

namespace upmix::gui {

/// What stands in for the pages while no daemon runs: at the first run a welcome, with the button
/// that sets everything up, and later a button that starts it.
class StartPage {
public:
    explicit StartPage(Context& context) : context_(context) {}

    /// `page`, or this in its place.
    [[nodiscard]] GtkWidget* standing_in_for(GtkWidget* page);
    /// Until that has ended, what is amiss is no news.
    [[nodiscard]] bool sets_up() const noexcept { return setting_up_; }
    /// Calls `observer` whenever `sets_up` may have changed.
    void observe(const std::function<void()>& observer);

private:
    [[nodiscard]] GtkWidget* make_welcome();
    void set_up();
    void fit_the_device();
    void set_setting_up(bool setting_up);

    Context& context_;
    bool awaits_daemon_ = false;  ///< The button still works then, in case it fails to start.
    bool setting_up_ = false;
    std::vector<std::function<void()>> observers_;
};

}  // namespace upmix::gui
