#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gui/context.hpp"
#include "gui/model/setting_words.hpp"

namespace upmix::gui {

/// Every setting, under a header bar that searches them. The rare ones are folded away.
class SettingsPage {
public:
    explicit SettingsPage(Context& context);

    [[nodiscard]] GtkWidget* widget() const noexcept { return page_; }
    void focus_search() const;

private:
    struct Row {
        const Setting* setting;
        std::string words;            ///< What a search looks in.
        GtkWidget* widget = nullptr;  ///< Its group's are made when one is first shown.
    };
    struct Group {
        GtkWidget* widget;
        bool rare;
        std::vector<Row> rows;
    };

    [[nodiscard]] GtkWidget* add(const SettingGroup& group);
    void make_rows(Group& group);
    [[nodiscard]] bool is_listed(const Group& group, const Row& row,
                                 const std::string& wanted) const;
    void filter();

    Context& context_;
    GtkWidget* search_;
    GtkWidget* fold_;
    GtkWidget* results_;
    GtkWidget* page_;
    std::vector<Group> groups_;
    bool unfolded_ = false;
};

}  // namespace upmix::gui
