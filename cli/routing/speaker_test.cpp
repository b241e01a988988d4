#include "cli/routing/speaker_test.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cstdio>
#include <stdexcept>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"
#include "cli/routing/speaker_stream.hpp"
#include "cli/routing/test_burst.hpp"
#include "client/client.hpp"
#include "engine/wiring.hpp"
#include "pipewire/stream.hpp"

namespace upmix::cli {
namespace {

using pw::Stream;

/// Lets every link start, and the last burst leave the device's buffer.
constexpr double lead_s = 0.3;

/// A stream that plays a signal on one port at a time.
class BurstPlayer {
public:
    BurstPlayer(AudioSession& session, const SignalTarget& target)
        : session_(session),
          ended_(session.loop(), [] {}),
          stream_(session, "upmix.test", target, [this](Stream& stream) { process(stream); }) {}

    /// Returns when it has been played.
    void play(std::vector<float> samples, std::size_t port) {
        samples_ = std::move(samples);
        port_ = port;
        played_ = 0;
        playing_ = true;
        session_.await([this] { return !playing_ || stream_->lost(); }, "the target does not play");
        if (stream_->lost()) {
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
    SpeakerStream stream_;
};

/// Where the bursts are played, and the port there of each speaker.
struct TestRoute {
    SignalTarget target;
    upmix::Positions speakers;
    std::vector<std::size_t> speaker_ports;  ///< Past the last for none.
    bool through_daemon;
};

TestRoute route_to_device(const Graph& graph, const Graph::Node& target, const Layout& layout,
                          const ChannelMap& map) {
    const DirectWiring direct(graph, target, layout, map);
    return {direct.target, positions_of(*direct.wiring.layout), direct.wiring.channel_ports, false};
}

/// Speakers behind a decoder, and virtual ones, have no ports of their own.
TestRoute route_through_daemon(AudioSession& session, const DaemonClient& daemon) {
    const Graph::Node* surround = session.graph().find_sink(pw::surround_sink_name);
    const Graph::Node sink = surround != nullptr ? *surround : session.upmix_sink();
    TestRoute route{{sink.name, session.graph().input_positions(sink.id)}, {}, {}, true};
    for (const SpeakerLevels& speaker : daemon.sound_field()) {
        route.speakers.push_back(speaker.label);
        route.speaker_ports.push_back(static_cast<std::size_t>(
            std::ranges::find(route.target.ports, speaker.label) - route.target.ports.begin()));
    }
    return route;
}

/// A burst that goes past the upmixer must not miss what the listener has turned down there.
float direct_gain_db(const Parameters& parameters, Speaker speaker) noexcept {
    return std::min(0.0F, parameters.output.gain_db) + parameters.speakers[index(speaker)].trim_db;
}

bool names_a_virtual_speaker(const Layout& layout, const std::vector<std::string>& labels) {
    const upmix::Positions real = positions_of(layout);
    return layout.is_virtual() && std::ranges::any_of(labels, [&](const std::string& label) {
               return std::ranges::count(real, lower_case(label), lower_case) == 0;
           });
}

std::vector<std::size_t> chosen_speakers(const TestRoute& route, std::string_view layout,
                                         const std::vector<std::string>& labels) {
    std::vector<std::size_t> chosen;
    for (const std::string& label : labels.empty() ? route.speakers : labels) {
        const auto found = std::ranges::find(route.speakers, lower_case(label), lower_case);
        if (found == route.speakers.end()) {
            throw UsageError(fmt::format("the layout {} has no speaker {}; choose from {}", layout,
                                         cite(label), one_of(route.speakers)));
        }
        chosen.push_back(static_cast<std::size_t>(found - route.speakers.begin()));
        if (route.speaker_ports[chosen.back()] == route.target.ports.size()) {
            throw std::runtime_error(fmt::format(
                "{} is reached only through upmixd, whose input lacks it; run `upmix set "
                "input.layout=auto`",
                *found));
        }
    }
    return chosen;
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
    const Layout& layout = layout_named(status.layout);
    const TestRoute route =
        status.codec != "pcm" || names_a_virtual_speaker(layout, options.speakers)
            ? route_through_daemon(session, daemon)
            : route_to_device(session.graph(), *target, layout, settings.channel_map);
    const std::vector<std::size_t> chosen = chosen_speakers(route, layout.name, options.speakers);

    const auto rate = static_cast<int>(status.rate);
    const std::vector<float> lead(static_cast<std::size_t>(lead_s * rate));
    BurstPlayer player(session, route.target);
    player.play(lead, 0);
    for (const std::size_t i : chosen) {
        const SpeakerInfo& speaker = *find_speaker(route.speakers[i]);
        const std::size_t port = route.speaker_ports[i];
        fmt::print("{:3}  {}{}\n", speaker.label, speaker.name,
                   route.target.ports[port] == speaker.label
                       ? ""
                       : ", on " + printable(route.target.ports[port]));
        std::fflush(stdout);
        const float gain_db =
            route.through_daemon ? 0 : direct_gain_db(settings.parameters, speaker.speaker);
        player.play(test_burst(speaker.speaker, options.seconds, rate, gain_db), port);
    }
    player.play(lead, 0);
    return exit_done;
}

}  // namespace upmix::cli
