#pragma once

#include <functional>
#include <string>

#include "cli/routing/audio_session.hpp"
#include "engine/wiring.hpp"
#include "pipewire/stream.hpp"

namespace upmix::cli {

/// Where a test signal is played.
struct SignalTarget {
    std::string sink;
    Positions ports;
    /// The ports are linked as those of the daemon's output are, to several devices.
    bool as_output = false;
};

/// The way past the upmixer to each of its speakers. `device` is the one that it plays to.
struct DirectWiring {
    DirectWiring(const Graph& graph, const Graph::Node& device, const Layout& layout,
                 const ChannelMap& map);

    /// The sink that plays `channel`.
    [[nodiscard]] const Graph::Node* device_of(const Graph& graph, std::size_t channel) const;

    Wiring wiring;
    SignalTarget target;
};

/// A playback stream for test signals, which nothing moves or remixes.
class SpeakerStream {
public:
    /// Returns when it is linked, or has been asked to be.
    SpeakerStream(AudioSession& session, const char* name, const SignalTarget& target,
                  std::function<void(pw::Stream&)> process);

    [[nodiscard]] const pw::Stream* operator->() const noexcept { return &stream_; }

private:
    pw::Stream stream_;
};

/// For a stream of this name that is to stay with `target`.
[[nodiscard]] pw::Properties pinned_properties(const char* name, const std::string& target);

}  // namespace upmix::cli
