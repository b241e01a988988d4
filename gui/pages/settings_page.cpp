#include "gui/pages/settings_page.hpp"

#include <algorithm>

#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/parts.hpp"
#include "gui/widgets/setting_row.hpp"

namespace upmix::gui {

SettingsPage::SettingsPage(Context& context)
    : context_(context),
      search_(named(gtk_search_entry_new(), tr("Search Settings"))),
      fold_(styled(make_button("",
                               [this] {
                                   unfolded_ = !unfolded_;
                                   filter();
                               }),
                   {"pill"})),
      results_(gtk_stack_new()) {
    GtkWidget* common = make_column_of(24, {});
    GtkWidget* rare = make_column_of(24, {fold_});
    for (const SettingGroup& group : setting_groups()) {
        gtk_box_append(GTK_BOX(group.rare ? rare : common), add(group));
    }
    gtk_box_append(GTK_BOX(common), rare);
    gtk_stack_add_named(GTK_STACK(results_), make_page({common}), "some");
    gtk_stack_add_named(GTK_STACK(results_),
                        make_status_page("edit-find-symbolic", tr("No Settings Found"),
                                         tr("Try another word"), nullptr),
                        "none");

    const auto leave = [this] { gtk_widget_activate_action(page_, "win.back", nullptr); };
    g_object_set(search_, "placeholder-text", tr("Search all settings"), "hexpand", TRUE, nullptr);
    on(search_, "search-changed", [this] { filter(); });
    on(search_, "stop-search", leave);
    auto* header = ADW_HEADER_BAR(adw_header_bar_new());
    adw_header_bar_pack_start(header, make_icon_button("go-previous-symbolic", tr("Back"), leave));
    adw_header_bar_set_title_widget(
        header, GTK_WIDGET(g_object_new(ADW_TYPE_CLAMP, "maximum-size", 400, "hexpand", TRUE,
                                        "child", search_, nullptr)));
    page_ = make_column_of(0, {GTK_WIDGET(header), results_});
    context.daemon.observe([this](const DaemonState&) { filter(); });
}

void SettingsPage::focus_search() const {
    gtk_widget_grab_focus(search_);
}

GtkWidget* SettingsPage::add(const SettingGroup& group) {
    const std::string heading = tr(group.title.c_str());
    Group& added = groups_.emplace_back(Group{make_group(heading.c_str()), group.rare, {}});
    for (const Setting* setting : group.settings) {
        const SettingWords words = words_for(*setting);
        // Those who know the manual's terms find it by them too.
        std::string text = fmt::format("{} {} {} {} {}", heading, tr(words.title.c_str()),
                                       tr(words.explanation.c_str()), setting->key, setting->help);
        for (const std::string& choice : setting->choices) {
            text += fmt::format(" {} {}", choice, tr(choice_title(setting->key, choice).c_str()));
        }
        added.rows.push_back({setting, text});
    }
    return added.widget;
}

void SettingsPage::make_rows(Group& group) {
    for (Row& row : group.rows) {
        row.widget = make_setting_row(context_, *row.setting);
        gtk_widget_set_tooltip_text(row.widget,
                                    tr("In the config file: {}", row.setting->key).c_str());
        adw_preferences_group_add(ADW_PREFERENCES_GROUP(group.widget), row.widget);
    }
}

bool SettingsPage::is_listed(const Group& group, const Row& row, const std::string& wanted) const {
    if (!wanted.empty()) {
        return g_str_match_string(wanted.c_str(), row.words.c_str(), TRUE) != FALSE;
    }
    // Speakers that are not there are shown only to those who look for them.
    const std::optional<Speaker> speaker = speaker_of(*row.setting);
    return (unfolded_ || !group.rare) && (!speaker || context_.listening().plays(*speaker));
}

void SettingsPage::filter() {
    const std::string wanted = canonical_key(trim(gtk_editable_get_text(GTK_EDITABLE(search_))));
    bool found = false;
    for (Group& group : groups_) {
        const auto listed = [&](const Row& row) { return is_listed(group, row, wanted); };
        const bool shown = std::ranges::any_of(group.rows, listed);
        set_shown(group.widget, shown);
        if (!shown) {
            continue;
        }
        if (group.rows.front().widget == nullptr) {
            make_rows(group);
        }
        for (const Row& row : group.rows) {
            set_shown(row.widget, listed(row));
        }
        found = true;
    }
    set_shown(fold_, wanted.empty());
    set_button_label(fold_,
                     unfolded_ ? tr("Hide _Advanced Settings") : tr("Show _Advanced Settings"));
    show_only(GTK_STACK(results_), found ? "some" : "none");
}

}  // namespace upmix::gui
