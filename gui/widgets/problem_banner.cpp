#include "gui/widgets/problem_banner.hpp"

#include <algorithm>

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {
namespace {

const char* verb_for(const Finding& finding) {
    const std::string& id = finding.id;
    if (finding.command.empty()) {
        return tr("Details");
    }
    return id == "not-set-up"                    ? tr("Send All Apps")
           : id == "no-script"                   ? tr("Set Up")
           : id == "bypass"                      ? tr("Upmix It")
           : id == "profile"                     ? tr("Use Surround")
           : id == "dead-target" || id == "loop" ? tr("Use the Default")
           : finding.command[0] == "systemctl"   ? tr("Start It")
                                                 : tr("Mend It");
}

/// The doctor speaks to those who know what a sink is.
std::string problem_of(const Finding& finding) {
    return finding.id == "not-set-up" ? tr("Your apps do not play through Upmix yet")
           : finding.id == "no-script"
               ? tr("Some games and recorders miss the upmix until you set it up and log in again")
               : printable(finding.problem);
}

}  // namespace

ProblemBanner::ProblemBanner(Context& context)
    : context_(context),
      text_(make_text("")),
      button_(make_button(tr("Details"), [this] { act(); })),
      revealer_(gtk_revealer_new()) {
    GtkWidget* dismiss = make_icon_button("window-close-symbolic", tr("Dismiss"), [this] {
        if (shown_) {
            dismissed_.emplace(shown_->id, shown_->command);
        }
        show();
    });
    g_object_set(text_, "hexpand", TRUE, "lines", 3, "ellipsize", PANGO_ELLIPSIZE_END, nullptr);
    gtk_revealer_set_child(GTK_REVEALER(revealer_),
                           styled(make_row_of(6, {text_, button_, dismiss}), {"problem"}));
    // Screen readers would still find what has only slid out of sight.
    g_object_bind_property(revealer_, "child-revealed", revealer_, "visible",
                           G_BINDING_SYNC_CREATE);
    context.watch.observe([this](const Desktop&) { show(); });
}

void ProblemBanner::excuse(std::uint32_t stream) {
    dismissed_.emplace("bypass",
                       std::vector<std::string>{"upmix", "route", std::to_string(stream)});
}

void ProblemBanner::show() {
    const std::vector<Finding>& findings = context_.watch.desktop().findings;
    const auto first = std::ranges::find_if(findings, [this](const Finding& finding) {
        // A missing daemon has a whole page.
        return finding.id != "no-daemon" && !dismissed_.contains({finding.id, finding.command});
    });
    shown_ = first != findings.end() ? std::optional(*first) : std::nullopt;
    if (shown_) {
        set_shown(revealer_, true);
        set_text(text_, problem_of(*shown_));
        set_button_label(button_, verb_for(*shown_));
        describe(button_, problem_of(*shown_));
    }
    gtk_revealer_set_reveal_child(GTK_REVEALER(revealer_), shown_ ? TRUE : FALSE);
}

void ProblemBanner::act() {
    if (!shown_) {
        return;
    }
    if (shown_->command.empty()) {
        context_.explain(tr("How to Mend This"),
                         printable(shown_->problem) + "\n\n" + printable(shown_->remedy));
        return;
    }
    set_enabled(button_, false);
    context_.run(shown_->command, [this] { set_enabled(button_, true); });
}

}  // namespace upmix::gui
