#include "cli/calibration/rig.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <stdexcept>
#include <tuple>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "pipewire/stream.hpp"

namespace upmix::cli {
namespace {

/// For amplifiers to wake, and for the graph to settle on its rate and block size.
constexpr std::chrono::milliseconds rig_settling{700};
constexpr std::chrono::milliseconds rig_polling{50};

pw::Properties capture_properties(const Graph::Node& microphone) {
    pw::Properties properties = pinned_properties("upmix.microphone", microphone.name);
    properties["stream.capture.sink"] = microphone.is_sink() ? "true" : "false";
    return properties;
}

/// Left and right if it has those, and else one channel.
Positions capsules_of(const Graph& graph, const Graph::Node& microphone) {
    const auto has = [&](std::string_view position) {
        return std::ranges::any_of(graph.output_ports, [&](const auto& entry) {
            return entry.second.node == microphone.id && entry.second.position == position;
        });
    };
    return has("FL") && has("FR") ? Positions{"FL", "FR"} : Positions{"MONO"};
}

/// The two streams. Each keeps its own device's clock, as resampling one would blur the timing.
class SweepRun {
public:
    SweepRun(AudioSession& session, const Rig& rig)
        : rig_(rig),
          capsules_(capsules_of(session.graph(), rig.microphone)),
          speakers_(session, "upmix.sweep", rig.speakers.target,
                    [this](pw::Stream& stream) { play(stream); }),
          microphone_(session.context(), pw::Stream::Kind::capture,
                      capture_properties(rig.microphone), capsules_,
                      {[this](pw::Stream& stream) { record(stream); }}) {}

    [[nodiscard]] bool running() const noexcept {
        return speakers_->running() && microphone_.running();
    }
    [[nodiscard]] bool lost() const noexcept { return speakers_->lost() || microphone_.lost(); }

    void start(calibration::Programme& programme) {
        const int rate = speakers_->sample_rate();
        programme.highest_hz = std::min(programme.highest_hz, 0.45 * rate);
        programme_ = &programme;
        sweep_ = programme.sweep(rate);
        for (std::size_t slot = 0; slot < programme.slots(); ++slot) {
            gains_.push_back(programme.gain_in(slot));
        }
        slot_frames_ = static_cast<std::size_t>(std::lround(programme.slot_s() * rate));
        recording_.sample_rate = microphone_.sample_rate();
        recorded_slot_frames_ =
            static_cast<std::size_t>(programme.slot_s() * recording_.sample_rate);
        recording_.channels.assign(capsules_.size(),
                                   std::vector<float>(programme.slots() * recorded_slot_frames_));
        started_ = true;
    }

    [[nodiscard]] std::size_t slots_recorded() const noexcept {
        return recorded_ / recorded_slot_frames_;
    }
    /// Only once all slots are recorded.
    [[nodiscard]] const calibration::Recording& recording() const noexcept { return recording_; }

private:
    void play(pw::Stream& stream) noexcept {
        const pw::Stream::Buffer buffer(stream);
        for (float* port : buffer.channels()) {
            std::fill_n(port, buffer.frames(), 0.0F);
        }
        if (!started_ || buffer.channels().size() < rig_.speakers.wiring.ports.size()) {
            return;
        }
        for (std::size_t n = 0; n < buffer.frames(); ++n, ++played_) {
            const std::optional<std::size_t> channel =
                programme_->channel_in(played_ / slot_frames_);
            if (channel && played_ % slot_frames_ < sweep_.size()) {
                buffer.channels()[rig_.speakers.wiring.channel_ports[*channel]][n] =
                    gains_[played_ / slot_frames_] * sweep_[played_ % slot_frames_];
            }
        }
    }

    void record(pw::Stream& stream) noexcept {
        const pw::Stream::Buffer buffer(stream);
        if (!started_ || buffer.channels().size() < capsules_.size()) {
            return;
        }
        const std::size_t frames =
            std::min(buffer.frames(), recording_.channels[0].size() - recorded_);
        for (std::size_t capsule = 0; capsule < capsules_.size(); ++capsule) {
            std::copy_n(buffer.channels()[capsule], frames,
                        recording_.channels[capsule].data() + recorded_);
        }
        recorded_ += frames;
    }

    const Rig& rig_;
    Positions capsules_;
    std::atomic<bool> started_ = false;  ///< From then on, what follows is the audio thread's.
    const calibration::Programme* programme_ = nullptr;
    std::vector<float> sweep_;
    std::vector<float> gains_;  // by slot
    std::size_t slot_frames_ = 1;
    std::size_t played_ = 0;
    calibration::Recording recording_{};
    std::size_t recorded_slot_frames_ = 1;
    std::atomic<std::size_t> recorded_ = 0;
    SpeakerStream speakers_;
    pw::Stream microphone_;
};

}  // namespace

Graph::Node find_microphone(const Graph& graph, const std::string& name,
                            const std::string& device) {
    const std::string wanted = name.empty() ? graph.default_source : name;
    std::vector<std::string> sources;
    const Graph::Node* last_source = nullptr;
    for (const auto& [id, node] : graph.nodes) {
        const bool monitored = !name.empty() && node.is_sink() && !node.is_ours() &&
                               node.name != device &&
                               (name == node.name || name == node.name + ".monitor");
        if (monitored || (node.is_source() && node.name == wanted)) {
            return node;
        }
        if (node.is_source()) {
            sources.push_back(node.name);
            last_source = &node;
        }
    }
    if (sources.size() == 1 && name.empty()) {
        return *last_source;
    }
    if (sources.empty() && name.empty()) {
        throw std::runtime_error(
            "there is no microphone; plug one in, or turn it on in the sound settings");
    }
    throw UsageError(fmt::format("{}{}",
                                 name.empty() ? "no microphone is the default"
                                              : "--microphone " + cite(name) + " is no microphone",
                                 sources.empty() ? "" : "; name " + one_of(sources)));
}

calibration::Recording record_programme(AudioSession& session, const Rig& rig,
                                        calibration::Programme& programme,
                                        const std::function<void(std::size_t)>& starting) {
    SweepRun run(session, rig);
    pw::Timer poll(session.loop(), [] {});
    poll.every(rig_polling);
    const auto await = [&](const std::function<bool()>& condition) {
        session.await([&] { return run.lost() || condition(); },
                      "the speakers or the microphone do not run");
        if (run.lost()) {
            throw std::runtime_error("the speakers or the microphone have gone");
        }
    };
    await([&] { return run.running(); });
    std::ignore = session.loop().run_until([] { return false; }, rig_settling);
    await([&] { return run.running(); });
    run.start(programme);
    for (std::size_t slot = 0; slot < programme.slots(); ++slot) {
        starting(slot);
        await([&] { return run.slots_recorded() > slot; });
    }
    return run.recording();
}

}  // namespace upmix::cli
