#include "daemon/desktop/saved_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "base/input_error.hpp"

namespace upmix::daemon {
namespace {

std::optional<Notes> recall(std::string_view name) {
    try {
        return read_notes(name);
    } catch (const InputError& error) {
        log(Severity::warning, error.what());
        return std::nullopt;
    }
}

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

/// What WirePlumber has saved for a node of this class and name, as its file spells them.
pw::Fader wireplumber_volume(std::string_view media_class, const std::string& name) {
    pw::Fader fader;
    // The first is the file of WirePlumber 0.5, which leaves that of 0.4 behind.
    std::ifstream file(state_folder() + "/wireplumber/stream-properties");
    if (!file.is_open()) {
        file.open(state_folder() + "/wireplumber/restore-stream");
    }
    for (std::string line; std::getline(file, line);) {
        const std::string key = line.substr(0, line.find('=')) + ':';
        if (key.starts_with(media_class) && key.find(".name:" + name + ':') != std::string::npos) {
            fader.level =
                std::min(1.0F, largest_after(line, "channelVolumes").value_or(fader.level));
            fader.mute = fader.mute || line.find("mute=true") != std::string::npos ||
                         line.find("\"mute\":true") != std::string::npos;
        }
    }
    return fader;
}

pw::Fader fader_in(Notes notes) {
    return {std::clamp(largest_after(notes["level"], "").value_or(1), 0.0F, 1.0F),
            notes["mute"] == "true"};
}

}  // namespace

SavedState SavedState::read() {
    SavedState state;
    state.passed_over = recall(passed_over_name).value_or(Notes{});
    state.borrowed_default = recall(borrowed_default_name).value_or(Notes{});
    state.app_choices = recall(app_choices_name).value_or(Notes{});

    const std::optional<Notes> output = recall(output_volume_name);
    state.output_volume =
        output ? fader_in(*output) : wireplumber_volume("Output/Audio:", "Upmixed\\ssound");
    if (!recall(inherited_volume_name)) {
        if (const pw::Fader old = wireplumber_volume("Audio/Sink:", pw::sink_name);
            old != pw::Fader{}) {
            state.inherited_volume = old;
        }
    }
    return state;
}

Notes to_notes(const pw::Fader& fader) {
    return {{"level", fmt::to_string(fader.level)}, {"mute", fmt::to_string(fader.mute)}};
}

void save(const action::SaveNotes& notes) {
    try {
        if (notes.notes.empty()) {
            erase_notes(notes.name);
        } else {
            write_notes(notes.name, notes.notes);
        }
    } catch (const InputError& error) {
        log(Severity::warning, error.what());
    }
}

}  // namespace upmix::daemon
