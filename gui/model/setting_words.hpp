#pragma once

#include <string>
#include <vector>

#include "config/table.hpp"

// The settings in a listener's words and order. None of it is yet translated.

namespace upmix::gui {

struct SettingWords {
    std::string title;
    std::string explanation;  ///< Whole sentences, which name no key.
};

struct SettingGroup {
    std::string title;
    bool rare;  ///< Few listeners ever need it.
    std::vector<const Setting*> settings;
};

/// A setting that has no words here gets its key and its help.
[[nodiscard]] SettingWords words_for(const Setting& setting);

/// Every setting once, but for `preset`, which has buttons of its own. The rare groups come last.
[[nodiscard]] std::vector<SettingGroup> setting_groups();

}  // namespace upmix::gui
