#include "gui/model/render_request.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace upmix::gui {
namespace {

constexpr std::size_t most_flac_channels = 8;

std::string extension_for(const std::filesystem::path& input, const Layout& layout) {
    const std::string type = take_string(g_content_type_guess(input.c_str(), nullptr, 0, nullptr));
    if (type.starts_with("video/")) {
        return ".mkv";
    }
    return layout.size() <= most_flac_channels ? ".flac" : ".wav";
}

}  // namespace

bool shapes_the_sound(const SettingInfo& setting) {
    const std::string& key = setting.key;
    return std::ranges::count(sound_settings(), key, &SoundSetting::key) > 0 && key != "bypass" &&
           key != "plain" && !key.starts_with("output.") && !key.starts_with("speakers.");
}

std::filesystem::path render_output(const std::filesystem::path& input, const Layout& layout) {
    std::error_code unreadable;
    const bool folder = std::filesystem::is_directory(input, unreadable);
    const std::string name = folder ? input.filename() : input.stem();
    const std::string extension = folder ? "" : extension_for(input, layout);
    for (int number = 1;; ++number) {
        std::filesystem::path output =
            input.parent_path() / fmt::format("{} ({}){}{}", name, layout.name,
                                              number > 1 ? fmt::format(" {}", number) : "",
                                              extension);
        if (!std::filesystem::exists(std::filesystem::symlink_status(output, unreadable))) {
            return output;
        }
    }
}

std::vector<std::string> render_command(const std::filesystem::path& input,
                                        const std::filesystem::path& output, const Layout& layout,
                                        const DaemonState& state) {
    std::vector<std::string> words{"upmix", "render", "--json",
                                   fmt::format("--layout={}", layout.name)};
    for (const Assignment& change : differences({}, state.settings)) {
        if (shapes_the_sound(change.setting())) {
            words.push_back(fmt::format("--set={}={}", change.key(), to_text(change.value())));
        }
    }
    // A preset's own gain is part of its sound. The listener's is for the room.
    words.push_back(
        fmt::format("--set=output.gain_db={}", state.baseline.parameters.output.gain_db));
    words.insert(words.end(), {"--", input, output});
    return words;
}

}  // namespace upmix::gui
