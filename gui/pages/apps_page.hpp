#pragma once

#include <map>
#include <memory>
#include <string>

#include "gui/pages/app_card.hpp"

namespace upmix::gui {

/// A card for each app that plays, or has settings of its own.
class AppsPage {
public:
    AppsPage(Context& context, ProblemBanner& banner);

    [[nodiscard]] GtkWidget* widget() const noexcept { return stack_; }

private:
    void show(const std::vector<AppStatus>& apps);

    Context& context_;
    ProblemBanner& banner_;
    GtkWidget* column_;
    GtkWidget* stack_;
    std::map<std::string, std::shared_ptr<AppCard>> cards_;  ///< By `app_title`.
};

}  // namespace upmix::gui
