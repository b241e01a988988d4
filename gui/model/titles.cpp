#include "gui/model/titles.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace upmix::gui {
namespace {

struct ChoiceTitle {
    std::string_view key;
    std::string_view choice;
    std::string_view title;
};

/// Those that `title_case` would leave obscure.
constexpr auto choice_titles = std::to_array<ChoiceTitle>({
    {"latency", "low", "Short"},
    {"latency", "high", "Long"},
    {"node.mode", "sink", "An Output"},
    {"node.mode", "filter", "A Filter"},
    {"input.layout", "2.0", "Stereo"},
    {"output.layout", "1.0", "Mono"},
    {"output.layout", "2.0", "Stereo"},
    {"output.layout", "5.1(side)", "5.1 (Side)"},
    {"output.layout", "virtual", "Virtual Surround"},
    {"output.layout", "virtual-2.1", "Virtual Surround and Subwoofer"},
    {"output.codec", "pcm", "Uncompressed"},
    {"output.codec", "ac3", "AC-3"},
    {"centre.curve", "reciprocal", "Curved"},
    {"centre.curve", "linear", "Straight"},
    {"surround.steering", "primary", "Precise"},
    {"surround.steering", "correlation", "Calm"},
    {"bass.mode", "send", "Copy Bass"},
    {"bass.mode", "redirect", "Move Bass"},
    {"downmix.method", "comb-free", "Keep the Tone"},
    {"downmix.method", "passive", "Simple Sum"},
    {"downmix.weighting", "linear", "Gradual"},
    {"downmix.weighting", "logistic", "Steep"},
    {"headphones.room", "living", "Living Room"},
    {"headphones.room", "off", "None"},
});

struct Promise {
    std::string_view preset;
    std::string_view text;
};

constexpr auto promises = std::to_array<Promise>({
    {"auto", "A balanced sound for music, films and games."},
    {"film", "More ambience around you, and a slightly louder centre."},
    {"music", "A wider front, and less ambience around you."},
    {"dialogue", "Turns the background down, so that voices stand out."},
    {"karaoke", "Turns the lead voice down. Backing singers may remain."},
    {"party", "Plays the music about equally from all sides."},
    {"night", "Evens out loud and quiet scenes, and softens the bass."},
});

}  // namespace

std::string title_case(std::string_view words) {
    std::string title(words);
    std::ranges::replace(title, '_', ' ');
    for (std::size_t i = 0; i < title.size(); ++i) {
        if ((i == 0 || title[i - 1] == ' ') && title[i] >= 'a' && title[i] <= 'z') {
            title[i] = static_cast<char>(title[i] - 'a' + 'A');
        }
    }
    return title;
}

std::string choice_title(std::string_view key, std::string_view choice) {
    for (const ChoiceTitle& entry : choice_titles) {
        if (entry.key == key && entry.choice == choice) {
            return std::string(entry.title);
        }
    }
    return choice == "auto" ? "Automatic" : title_case(choice);
}

std::string preset_promise(const BuiltInPreset& preset) {
    const auto* found = std::ranges::find(promises, preset.name, &Promise::preset);
    return std::string(found != promises.end() ? found->text : preset.summary);
}

bool needs_surround(const BuiltInPreset& preset) {
    return std::ranges::any_of(
        preset.settings, [](std::string_view setting) { return setting.starts_with("surround."); });
}

std::optional<Speaker> speaker_labelled(std::string_view label) {
    const SpeakerInfo* found = find_speaker(label);
    return found != nullptr ? std::optional(found->speaker) : std::nullopt;
}

std::optional<Speaker> speaker_of(const SettingInfo& setting) {
    constexpr std::string_view group = "speakers.";
    const std::string_view key = setting.key;
    return key.starts_with(group)
               ? speaker_labelled(key.substr(group.size(), key.rfind('.') - group.size()))
               : std::nullopt;
}

std::string speaker_key(Speaker speaker, std::string_view member) {
    return "speakers." + lower_case(info(speaker).label) + '.' + std::string(member);
}

}  // namespace upmix::gui
