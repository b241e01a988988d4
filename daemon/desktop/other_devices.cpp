#include "daemon/desktop/other_devices.hpp"

#include <algorithm>
#include <utility>

namespace upmix::daemon {
namespace {

/// A change within this time of a request is the device's answer, and not the listener's wish.
constexpr std::chrono::milliseconds time_to_answer{700};
/// Bluetooth devices round a volume by about this factor.
constexpr float volume_rounding = 1.06F;

bool is_louder(const pw::Fader& one, const pw::Fader& other) noexcept {
    return one.level > volume_rounding * other.level;
}

bool sound_alike(const pw::Fader& a, const pw::Fader& b) noexcept {
    return a.mute == b.mute && !is_louder(a, b) && !is_louder(b, a);
}

/// `fader`, with the balance that `volume` has between its channels.
pw::Volume with_fader(pw::Volume volume, const pw::Fader& fader) {
    const float level = volume.level();
    for (float& channel : volume.channels) {
        channel = fader.level * (level > 0 ? channel / level : 1);
    }
    volume.mute = fader.mute;
    return volume;
}

bool can_join(const pw::Graph& graph, const pw::Graph::Node& sink) {
    return sink.state != pw::Graph::Node::State::error && !graph.feeds_us(sink) &&
           !graph.input_positions(sink.id).empty() && !graph.volume_of(sink).channels.empty();
}

}  // namespace

std::optional<SpeakerSet> OtherDevices::update(const Situation& situation,
                                               const pw::Graph::Node& main, const pw::Fader& volume,
                                               Step& step) {
    const pw::Graph& graph = situation.graph;
    std::map<std::string, SetDevice> devices;
    const auto device_for = [&](const pw::Graph::Node& sink) -> const SetDevice& {
        const auto [entry, is_new] = devices.try_emplace(sink.name);
        if (is_new) {
            entry->second = {sink.name, graph.input_positions(sink.id),
                             graph.latency_of(sink).ms(situation.quantum, situation.sample_rate),
                             &sink == &main || follow(graph, sink, volume, step)};
        }
        return entry->second;
    };

    const SetDevice& first = device_for(main);
    NamedDevices named{};
    for (std::size_t speaker = 0; speaker < speaker_count && !first.ports.empty(); ++speaker) {
        const std::string& name = situation.settings.speaker_devices[speaker].device;
        const pw::Graph::Node* sink = name.empty() ? nullptr : graph.follow_sink(name);
        if (sink != nullptr && can_join(graph, *sink)) {
            named[speaker] = &device_for(*sink);
        }
    }
    return devices.size() > 1 ? std::optional(plan_speaker_set(situation.settings, first, named))
                              : std::nullopt;
}

bool OtherDevices::follow(const pw::Graph& graph, const pw::Graph::Node& sink,
                          const pw::Fader& volume, Step& step) {
    const pw::Volume& present = graph.volume_of(sink);
    const pw::Fader actual{present.level(), present.mute};
    Follower& follower = followers_[sink.name];
    if (follower.serial != sink.serial) {
        follower = {.serial = sink.serial,
                    .share = follower.share,
                    .seen = actual,
                    .asked = std::nullopt,
                    .confirmation = {}};
    }

    const bool has_moved = std::exchange(follower.seen, actual).level != actual.level;
    const bool is_answer = follower.confirmation.pending(step) ||
                           (follower.asked && sound_alike(actual, *follower.asked));
    if (!follower.share || (has_moved && !is_answer && volume.level > 0)) {
        follower.share =
            std::min(volume.level > 0 ? actual.level / volume.level : actual.level, 1.0F);
    }

    const pw::Fader wanted{*follower.share * volume.level, volume.mute};
    const bool differs = is_louder(actual, wanted) || actual.mute != wanted.mute;
    // A virtual device reports its old volume until it runs, so only then is it reminded.
    const bool is_overdue = !follower.confirmation.pending(step) &&
                            (has_moved || sink.state == pw::Graph::Node::State::running) && differs;
    if (follower.asked != wanted || is_overdue) {
        follower.asked = wanted;
        if (actual != wanted || follower.confirmation.pending(step)) {
            step.act(action::SetVolume{sink.id, with_fader(present, wanted)});
            follower.confirmation.set(step, time_to_answer);
        }
    }
    // The session manager restores a new device's volume, which may undo ours just after it took.
    follower.ready = follower.ready || (!differs && !follower.confirmation.pending(step));
    return follower.ready;
}

}  // namespace upmix::daemon
