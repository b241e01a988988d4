#include "config/channel_map.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/input_error.hpp"
#include "base/text.hpp"

namespace upmix {
namespace {

constexpr std::size_t most_ports = 64;  // PipeWire's limit for one node.
constexpr std::string_view no_speaker = "-";

[[noreturn]] void refuse_map(const std::string& cause) {
    throw InputError(InputError::Kind::invalid_value, cause);
}

Speaker speaker_labelled(std::string_view label) {
    if (const SpeakerInfo* speaker = find_speaker(label)) {
        return speaker->speaker;
    }
    std::vector<std::string> labels;
    for (const SpeakerInfo& speaker : all_speakers()) {
        labels.emplace_back(speaker.label);
    }
    labels.emplace_back(no_speaker);
    refuse_map(fmt::format("{} is not one of {}", cite(label), one_of(labels)));
}

}  // namespace

ChannelMap parse_channel_map(std::string_view text) {
    constexpr std::string_view separators = ", ";
    ChannelMap map;
    for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
        const std::size_t end = text.find_first_of(separators, start);
        const std::string_view label = text.substr(start, end - start);
        start = text.find_first_not_of(separators, end);

        std::optional<Speaker> speaker;
        if (label != no_speaker) {
            speaker = speaker_labelled(label);
            if (std::ranges::count(map, speaker) > 0) {
                refuse_map(fmt::format("{} appears twice", info(*speaker).label));
            }
        }
        map.push_back(speaker);
        if (map.size() > most_ports) {
            refuse_map(fmt::format("a device has at most {} ports", most_ports));
        }
    }
    if (!map.empty() && std::ranges::none_of(map, &std::optional<Speaker>::has_value)) {
        refuse_map("it names no speaker");
    }
    return map;
}

std::string format_channel_map(const ChannelMap& map) {
    std::string text;
    for (const std::optional<Speaker>& speaker : map) {
        text += text.empty() ? "" : ",";
        text += speaker ? info(*speaker).label : no_speaker;
    }
    return text;
}

}  // namespace upmix
