#include "cli/routing/speaker_test.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <numeric>
#include <stdexcept>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/routing/test_burst.hpp"
#include "client/client.hpp"
#include "engine/wiring.hpp"
#include "pipewire/stream.hpp"

namespace upmix::cli {
namespace {

using pw::Stream;

/// Lets every link start, and the last burst leave the device's buffer.
constexpr double lead_s = 0.3;

/// A stream to one device, which plays a signal on one port at a time.
class BurstPlayer {
public:
    BurstPlayer(AudioSession& session, const std::string& target, const upmix::Positions& ports)
        : session_(session),
          ended_(session.loop(), [] {}),
          stream_(session.context(), Stream::Kind::playback,
                  {{"node.name", "upmix.test"},
                   {"media.type", "Audio"},
                   {"target.object", target},
                   {"node.dont-reconnect", "true"},
                   {"node.dont-move", "true"},
                   {"channelmix.upmix", "false"}},
                  ports, {[this](Stream& stream) { process(stream); }}) {}

    /// Returns when it has been played.
    void play(std::vector<float> samples, std::size_t port) {
        samples_ = std::move(samples);
        port_ = port;
        played_ = 0;
        playing_ = true;
        session_.await([this] { return !playing_ || stream_.lost(); }, "the target does not play");
        if (stream_.lost()) {
            throw std::runtime_error("the target has gone");
        }
    }

private:
    void process(Stream& stream) noexcept {
        const Stream::Buffer buffer(stream);
        const std::span<float* const> ports = buffer.channels();
        for (float* port : ports) {
            std::fill_n(port, buffer.frames(), 0.0F);
        }
        if (!playing_ || port_ >= ports.size()) {
            return;
        }
        const std::size_t frames = std::min(buffer.frames(), samples_.size() - played_);
        std::copy_n(&samples_[played_], frames, ports[port_]);
        played_ += frames;
        if (played_ == samples_.size()) {
            playing_ = false;
            ended_.raise();
        }
    }

    AudioSession& session_;
    std::atomic<bool> playing_ = false;  ///< While set, the next three are the audio thread's.
    std::vector<float> samples_;
    std::size_t port_ = 0;
    std::size_t played_ = 0;
    pw::Event ended_;
    Stream stream_;
};

std::vector<std::size_t> chosen_channels(const Layout& layout,
                                         const std::vector<std::string>& labels) {
    std::vector<std::size_t> channels(labels.empty() ? layout.size() : 0);
    std::iota(channels.begin(), channels.end(), 0);
    const upmix::Positions present = positions_of(layout);
    for (const std::string& label : labels) {
        const auto found = std::ranges::find(present, lower_case(label), lower_case);
        if (found == present.end()) {
            throw UsageError(fmt::format("the layout {} has no speaker {}; choose from {}",
                                         layout.name, cite(label), one_of(present)));
        }
        channels.push_back(static_cast<std::size_t>(found - present.begin()));
    }
    return channels;
}

}  // namespace

int speaker_test(const SpeakerTestOptions& options) {
    if (!(options.seconds >= 0.2 && options.seconds <= 10)) {
        throw UsageError("--seconds must be from 0.2 to 10");
    }
    const DaemonClient daemon = DaemonClient::connect();
    AudioSession session;
    const Graph::Node* target = session.graph().find_sink(session.upmix_target());
    if (target == nullptr) {
        throw std::runtime_error("upmixd has no speakers to play to");
    }
    const DaemonStatus status = daemon.status();
    const Settings settings = daemon.settings();
    const Wiring wiring = plan_wiring(&layout_named(status.layout), settings.channel_map,
                                      session.graph().input_positions(target->id));
    const std::vector<std::size_t> channels = chosen_channels(*wiring.layout, options.speakers);

    const auto rate = static_cast<int>(status.rate);
    const std::vector<float> lead(static_cast<std::size_t>(lead_s * rate));
    BurstPlayer player(session, target->name, wiring.ports);
    player.play(lead, 0);
    for (const std::size_t channel : channels) {
        const Speaker speaker = wiring.layout->channels[channel].speaker;
        const std::size_t port = wiring.channel_ports[channel];
        const std::string_view label = info(speaker).label;
        fmt::print("{:3}  {}{}\n", label, info(speaker).name,
                   wiring.ports[port] == label ? "" : ", on " + printable(wiring.ports[port]));
        std::fflush(stdout);
        const float trim_db = settings.parameters.speakers[index(speaker)].trim_db;
        player.play(test_burst(speaker, options.seconds, rate, trim_db), port);
    }
    player.play(lead, 0);
    return exit_done;
}

}  // namespace upmix::cli
