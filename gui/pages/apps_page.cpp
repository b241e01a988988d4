#include "gui/pages/apps_page.hpp"

#include "gui/glib/translate.hpp"
#include "gui/widgets/parts.hpp"

namespace upmix::gui {

AppsPage::AppsPage(Context& context, ProblemBanner& banner)
    : context_(context), banner_(banner), column_(make_column_of(12, {})), stack_(gtk_stack_new()) {
    GtkWidget* group = make_group(tr("Your Apps"), {column_});
    set_group_text(
        group,
        tr("Each app can have its own preset. Switch an app off to leave its sound untouched."));
    gtk_stack_add_named(GTK_STACK(stack_),
                        make_status_page("audio-x-generic-symbolic", tr("Nothing Is Playing"),
                                         tr("Play something, and its app appears here"), nullptr),
                        "none");
    gtk_stack_add_named(GTK_STACK(stack_), make_page({group}), "apps");
    context.daemon.observe([this](const DaemonState& state) { show(state.status.apps); });
}

void AppsPage::show(const std::vector<AppStatus>& apps) {
    std::map<std::string, std::vector<AppStatus>> streams;
    for (const AppStatus& app : apps) {
        streams[app_title(app)].push_back(app);
    }
    std::erase_if(cards_, [&](const auto& entry) {
        const bool gone = !streams.contains(entry.first);
        if (gone) {
            gtk_box_remove(GTK_BOX(column_), entry.second->widget());
        }
        return gone;
    });
    // A new card goes last, so that none moves under the pointer.
    for (const auto& [title, its_streams] : streams) {
        std::shared_ptr<AppCard>& card = cards_[title];
        if (!card) {
            card = std::make_shared<AppCard>(context_, banner_, title);
            gtk_box_append(GTK_BOX(column_), card->widget());
        }
        card->show(its_streams);
    }
    show_only(GTK_STACK(stack_), apps.empty() ? "none" : "apps");
}

}  // namespace upmix::gui
