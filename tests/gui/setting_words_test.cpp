#include "gui/model/setting_words.hpp"

#include <doctest/doctest.h>

#include <map>
#include <set>

namespace upmix::gui {
namespace {

TEST_CASE("every setting is listed once, under a title that its group has once") {
    std::map<std::string, int> listings{{"preset", 1}};
    for (const SettingGroup& group : setting_groups()) {
        std::set<std::string> titles;
        for (const Setting* setting : group.settings) {
            ++listings[setting->key];
            CHECK_MESSAGE(titles.insert(words_for(*setting).title).second, setting->key);
        }
    }
    for (const Setting& setting : all_settings()) {
        CHECK_MESSAGE(listings[setting.key] == 1, setting.key);
    }
}

TEST_CASE("no title or explanation names a key") {
    for (const SettingGroup& group : setting_groups()) {
        for (const Setting* setting : group.settings) {
            const SettingWords words = words_for(*setting);
            CAPTURE(setting->key);
            CHECK_MESSAGE(words.title != setting->key,
                          "give it words in gui/model/setting_words.cpp");
            for (const Setting& other : all_settings()) {
                if (other.key.find('.') != std::string::npos) {
                    CHECK(words.explanation.find(other.key) == std::string::npos);
                }
            }
        }
    }
}

}  // namespace
}  // namespace upmix::gui
