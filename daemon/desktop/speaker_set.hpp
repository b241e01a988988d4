#pragma once

#include <array>
#include <span>
#include <string>
#include <vector>

#include "config/settings.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// A sink that can be part of a set of speakers.
struct SetDevice {
    std::string sink;
    Positions ports;
    float latency_ms = 0;  ///< As it reports it.
    /// Until it has taken the set's volume, it may be far too loud, and gets only silence.
    bool ready = true;
};

/// For each speaker, the sink that its `device` setting names, if that is there.
using NamedDevices = std::array<const SetDevice*, speaker_count>;

/// Speakers on several devices, as one.
///
/// One output stream is linked to all of them. That puts them in one graph, where one drives the
/// clock and PipeWire resamples the others to keep up with it.
struct SpeakerSet {
    Wiring wiring;
    std::vector<pw::Socket> sockets;  ///< Empty if the main device plays alone.
    /// How much later each speaker's device is than the soonest, and the latency of that one.
    std::array<float, speaker_count> later_ms{};
    float soonest_ms = 0;

    /// `parameters`, with what the devices add to each speaker's own settings.
    [[nodiscard]] Parameters applied_to(Parameters parameters) const;
};

/// `main` keeps the speakers that it has, unless their own device is there and ready.
[[nodiscard]] SpeakerSet plan_speaker_set(const Settings& settings, const SetDevice& main,
                                          const NamedDevices& named);

}  // namespace upmix::daemon
