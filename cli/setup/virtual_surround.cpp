#include "cli/setup/virtual_surround.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <stdexcept>

#include "base/text.hpp"
#include "cli/prompt.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/setup/saved_settings.hpp"
#include "config/stored_settings.hpp"

namespace upmix::cli {
namespace {

struct SpeakerPlace {
    std::string_view name;
    int span_deg;  ///< Between the two speakers, as seen from the usual seat.
    std::string_view help;
};

constexpr std::array<SpeakerPlace, 3> speaker_places{{
    {"laptop", 30, "Laptop: built in, at arm's length"},
    {"desk", 60, "Desk: on either side of a screen"},
    {"television", 20, "Television: across the room"},
}};

bool is_pair(const Positions& ports) {
    return std::ssize(ports) - std::ranges::count(ports, "LFE") == 2;
}

struct PlayingDevice {
    DaemonStatus status;
    Positions ports;  ///< Empty if there is no device.
};

/// Setup has just changed the daemon's settings, and its status names no target until they hold.
PlayingDevice find_playing_device(const DaemonClient& daemon) {
    AudioSession session;
    const std::string target = session.upmix_target();
    PlayingDevice device;
    const auto is_named = [&] {
        device.status = daemon.status();
        return device.status.target == target;
    };
    session.await(is_named, "upmixd does not play to " + printable(target));
    if (const Graph::Node* sink = session.graph().find_sink(target)) {
        device.ports = session.graph().input_positions(sink->id);
    }
    return device;
}

void save_answer(const DaemonClient& daemon, const PlayingDevice& device,
                 const std::string& answer) {
    const std::vector<std::string> assignments =
        settings_for_answer(answer, device.status, daemon.settings(), device.ports);
    if (!assignments.empty()) {
        save_reversibly_for_device(daemon, assignments, device.status.section);
        fmt::print("{} now plays {}\n", printable(device.status.section),
                   answer == "no" ? "plain stereo" : "virtual surround");
    }
}

/// A number, or the start of a word. Anything else, and the end of the input, is no answer.
std::optional<std::string> ask_for_place(const std::string& device) {
    fmt::print("{} has two speakers, which can play virtual surround. Where are they?\n",
               printable(device));
    for (std::size_t i = 0; i < speaker_places.size(); ++i) {
        fmt::print("  {}  {}\n", i + 1, speaker_places[i].help);
    }
    while (const std::optional<std::string> typed =
               prompt("[number, n for plain stereo, or Enter to decide later]")) {
        if (typed->empty()) {
            break;
        }
        const std::vector<std::string> answers = virtual_answers();
        for (std::size_t i = 0; i < answers.size(); ++i) {
            if (answers[i].starts_with(*typed) ||
                (i < speaker_places.size() && *typed == std::to_string(i + 1))) {
                return answers[i];
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::vector<std::string> virtual_answers() {
    std::vector<std::string> answers(speaker_places.size());
    std::ranges::transform(speaker_places, answers.begin(), &SpeakerPlace::name);
    answers.insert(answers.end(), {"headphones", "no"});
    return answers;
}

std::vector<std::string> settings_for_answer(const std::string& answer, const DaemonStatus& status,
                                             const Settings& settings, const Positions& ports) {
    if (answer == "no") {
        if (!is_pair(ports)) {
            return {};
        }
        // A named layout would also hold for headphones in the device's jack, and `auto` is plain.
        const bool spares_jack = settings.headphones_auto && !status.headphones;
        return {spares_jack || ports.size() > 2 ? "output.layout=auto" : "output.layout=2.0"};
    }
    const auto refusal = [&](const std::string& cause) {
        return std::runtime_error(fmt::format("--virtual {} was not saved: {}", answer, cause));
    };
    if (!is_pair(ports)) {
        throw refusal(ports.empty() ? "upmixd plays on no device"
                                    : fmt::format("it needs two channels, and {} has {}",
                                                  status.target, ports.size()));
    }
    const auto* place = std::ranges::find(speaker_places, answer, &SpeakerPlace::name);
    if (place == speaker_places.end()) {
        return {"output.layout=headphones"};
    }
    if (status.headphones) {
        throw refusal(status.target + " plays on headphones; use --virtual headphones");
    }
    return {"output.layout=virtual", fmt::format("virtual.span_deg={}", place->span_deg)};
}

void choose_virtual_surround(const std::string& answer) {
    const DaemonClient daemon = DaemonClient::connect();
    save_answer(daemon, find_playing_device(daemon), answer);
}

void offer_virtual_surround() {
    const DaemonClient daemon = DaemonClient::connect();
    const PlayingDevice device = find_playing_device(daemon);
    const DaemonStatus& status = device.status;
    if (!status.plays_plain_pair() || status.headphones || !is_pair(device.ports) ||
        read_stored_settings(daemon.config_paths())
            .file.sets_for_device("output.layout", status.section)) {
        return;
    }
    if (const std::optional<std::string> answer = ask_for_place(status.target)) {
        save_answer(daemon, device, *answer);
    }
}

}  // namespace upmix::cli
