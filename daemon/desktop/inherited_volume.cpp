#include "daemon/desktop/inherited_volume.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>

#include "daemon/desktop/memory.hpp"

namespace upmix::daemon {
namespace {

constexpr std::string_view inheritance_notes = "inherited-volume";

/// The numbers that follow `key`, in either of WirePlumber's spellings: `key=0.1;0.1;` and
/// `"key":[0.1, 0.1]`. Gives the largest.
std::optional<float> largest_after(const std::string& line, std::string_view key) {
    const std::size_t start = line.find(key);
    if (start == std::string::npos) {
        return std::nullopt;
    }
    std::string list = line.substr(start + key.size());
    std::ranges::replace_if(
        list, [](char c) { return std::string_view("\"=:[,;").find(c) != std::string_view::npos; },
        ' ');
    std::istringstream numbers(list);
    std::optional<float> largest;
    for (float number = 0; numbers >> number;) {
        largest = std::max(largest.value_or(0), number);
    }
    return largest;
}

}  // namespace

std::optional<pw::Fader> inherited_volume() {
    if (recall(inheritance_notes)) {
        return std::nullopt;
    }
    // The first is the file of WirePlumber 0.5, which leaves that of 0.4 behind.
    for (const char* name : {"stream-properties", "restore-stream"}) {
        std::ifstream file(state_folder() + "/wireplumber/" + name);
        pw::Fader fader;
        for (std::string line; std::getline(file, line);) {
            const std::string key = line.substr(0, line.find('=')) + ':';
            if (key.starts_with("Audio/Sink:") && key.find(".name:upmix:") != std::string::npos) {
                fader.level =
                    std::min(1.0F, largest_after(line, "channelVolumes").value_or(fader.level));
                fader.mute = fader.mute || line.find("mute=true") != std::string::npos ||
                             line.find("\"mute\":true") != std::string::npos;
            }
        }
        if (file.is_open()) {
            return fader == pw::Fader{} ? std::nullopt : std::optional(fader);
        }
    }
    return std::nullopt;
}

void close_inheritance() {
    remember(inheritance_notes, {{"moved", "true"}});
    log(Severity::info, "moved the sink's saved volume to the device; the two are one from now on");
}

}  // namespace upmix::daemon
