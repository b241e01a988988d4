// Prints, as source for xgettext, the words of the settings table that the window shows.

#include <fmt/format.h>

#include <cstdio>
#include <exception>

#include "base/text.hpp"
#include "engine/built_in_presets.hpp"
#include "gui/model/setting_words.hpp"
#include "gui/model/titles.hpp"

namespace upmix::gui {
namespace {

void list_messages() {
    const auto list = [](std::string_view message) { fmt::print("tr({});\n", quote(message)); };
    for (const SettingGroup& group : setting_groups()) {
        list(group.title);
        for (const Setting* setting : group.settings) {
            const SettingWords words = words_for(*setting);
            list(words.title);
            list(words.explanation);
            for (const std::string& choice : setting->choices) {
                if (setting->type == SettingType::choice) {
                    list(choice_title(setting->key, choice));
                }
            }
        }
    }
    for (const BuiltInPreset& preset : built_in_presets()) {
        list(title_case(preset.name));
        list(preset_promise(preset));
    }
}

}  // namespace
}  // namespace upmix::gui

int main() {
    try {
        upmix::gui::list_messages();
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
