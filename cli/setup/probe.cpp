#include "cli/setup/probe.hpp"

#include <algorithm>
#include <atomic>
#include <tuple>

#include "client/client.hpp"
#include "engine/wiring.hpp"
#include "pipewire/stream.hpp"

namespace upmix::cli {
namespace {

/// A Bluetooth device can take several seconds to wake.
constexpr std::chrono::seconds probe_timeout{6};
constexpr std::chrono::milliseconds probe_interval{50};
/// A stream is asked for its first blocks even if nothing takes them.
constexpr unsigned fewest_blocks = 4;

}  // namespace

bool sound_arrives(AudioSession& session) {
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (!daemon || session.graph().find_sink(pw::sink_name) == nullptr) {
        return true;
    }
    std::atomic<unsigned> blocks = 0;
    const auto play_silence = [&blocks](pw::Stream& stream) {
        const pw::Stream::Buffer buffer(stream);
        for (float* port : buffer.channels()) {
            std::fill_n(port, buffer.frames(), 0.0F);
        }
        ++blocks;
    };
    const Positions ports{"FL", "FR"};
    const pw::Stream probe(session.context(), pw::Stream::Kind::playback,
                           {{"node.name", "upmix.probe"},
                            {"media.type", "Audio"},
                            {"target.object", pw::sink_name},
                            {"node.dont-reconnect", "true"},
                            {"state.restore-props", "false"},
                            {"state.restore-target", "false"}},
                           ports, {play_silence});

    for (auto waited = probe_interval; waited <= probe_timeout; waited += probe_interval) {
        std::ignore = session.loop().run_until([] { return false; }, probe_interval);
        if (blocks >= fewest_blocks) {
            if (const DaemonStatus status = daemon->status();
                status.state == "playing" && status.load > 0) {
                return true;
            }
        }
    }
    return false;
}

}  // namespace upmix::cli
