#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gui/widgets/choice_row.hpp"
#include "gui/widgets/problem_banner.hpp"

namespace upmix::gui {

/// Its name, or for a rule that names none, the role that it is for.
[[nodiscard]] std::string app_title(const AppStatus& app);

/// One app: its icon, what it plays and what becomes of that, its switch and its preset.
class AppCard : public std::enable_shared_from_this<AppCard> {
public:
    AppCard(Context& context, ProblemBanner& banner, const std::string& title);

    [[nodiscard]] GtkWidget* widget() const noexcept { return group_; }
    /// There is at least one. An app that is closed has one with no id.
    void show(std::vector<AppStatus> streams);

private:
    void show_switch() const;
    void show_preset() const;
    void move(bool inwards);

    Context& context_;
    ProblemBanner& banner_;
    std::vector<AppStatus> streams_;
    GtkWidget* row_;
    GtkWidget* icon_;
    GtkSwitch* toggle_;
    ChoiceRow preset_;
    GtkWidget* group_;
    int moves_ = 0;  ///< Under way. The daemon says nothing final until they have ended.
    Timer settled_{[this] { show_switch(); }};
};

}  // namespace upmix::gui
