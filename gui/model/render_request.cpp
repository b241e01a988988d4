#include "gui/model/render_request.hpp"

#include <fmt/format.h>
#include <gio/gio.h>

#include <algorithm>
#include <array>

#include "config/assignment.hpp"
#include "gui/glib/object.hpp"
#include "gui/model/titles.hpp"

namespace upmix::gui {
namespace {

constexpr auto file_formats = std::to_array<FileFormat>({
    {"flac", "FLAC", ".flac", 8, true},
    {"pcm", "WAV", ".wav", speaker_count, true},
    {"opus", "Opus", ".opus", 8, false},
    {"aac", "AAC", ".m4a", 8, false},
    {"ac3", "AC-3", ".ac3", 6, false},
    {"eac3", "E-AC-3", ".eac3", 6, false},
    {"mp3", "MP3", ".mp3", 2, false},
});

bool is_film(const std::filesystem::path& path) {
    return take_string(g_content_type_guess(path.c_str(), nullptr, 0, nullptr))
        .starts_with("video/");
}

bool is_folder(const std::filesystem::path& path) {
    std::error_code unreadable;
    return std::filesystem::is_directory(path, unreadable);
}

}  // namespace

bool shapes_the_sound(const SettingInfo& setting) {
    const std::string& key = setting.key;
    return std::ranges::count(sound_settings(), key, &SoundSetting::key) > 0 && key != "bypass" &&
           key != "plain" && !key.starts_with("output.") && !key.starts_with("speakers.") &&
           !key.starts_with("virtual.");
}

std::vector<const FileFormat*> formats_for(const Layout& layout) {
    std::vector<const FileFormat*> formats;
    for (const FileFormat& format : file_formats) {
        const bool lacks_speaker = !format.lossless && layout.count(Zone::top) > 0;
        if (layout.size() <= format.most_channels && !lacks_speaker) {
            formats.push_back(&format);
        }
    }
    return formats;
}

std::filesystem::path RenderRequest::new_output() const {
    const bool whole_folder = is_folder(input);
    const std::string name = fmt::format(
        "{} ({}{})", (whole_folder ? input.filename() : input.stem()).native(), layout->name,
        sound.preset == Settings{}.preset ? "" : ", " + title_case(sound.preset));
    const std::string_view extension = whole_folder     ? ""
                                       : is_film(input) ? ".mkv"
                                                        : format->extension;
    for (int number = 1;; ++number) {
        std::filesystem::path output =
            (folder.empty() ? input.parent_path() : folder) /
            fmt::format("{}{}{}", name, number > 1 ? fmt::format(" {}", number) : "", extension);
        std::error_code unreadable;
        if (!std::filesystem::exists(std::filesystem::symlink_status(output, unreadable))) {
            return output;
        }
    }
}

std::vector<std::string> RenderRequest::command(const std::filesystem::path& output) const {
    std::vector<std::string> words{"upmix", "render", "--json",
                                   fmt::format("--layout={}", layout->name)};
    // Films do not take WAV's codec. With none named, they get another that is lossless.
    const bool is_only_choice = formats_for(*layout).size() == 1;
    if (format->codec != "pcm" || (output.extension() != ".mkv" && !is_only_choice)) {
        words.push_back(fmt::format("--codec={}", format->codec));
    }
    for (const Assignment& change : differences({}, sound)) {
        if (shapes_the_sound(change.setting()) || change.key() == "output.gain_db") {
            words.push_back(fmt::format("--set={}={}", change.key(), to_text(change.value())));
        }
    }
    words.insert(words.end(), {"--", input, output});
    return words;
}

}  // namespace upmix::gui
