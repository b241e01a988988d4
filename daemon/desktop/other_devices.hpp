#pragma once

#include <map>
#include <optional>
#include <string>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/speaker_set.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Follows the devices that `speakers.NAME.device` names, and makes their volumes follow the main
/// device's.
///
/// A device that was quieter than the main one when it came, or that the listener turns down by
/// itself, stays that much quieter. None is left louder.
class OtherDevices {
public:
    /// None while the main device plays alone. `volume` is the main device's.
    [[nodiscard]] std::optional<SpeakerSet> update(const Situation& situation,
                                                   const pw::Graph::Node& main,
                                                   const pw::Fader& volume, Step& step);

private:
    struct Follower {
        std::string serial;
        std::optional<float> share;  ///< Of the main device's level. It outlasts an unplugging.
        pw::Fader seen;
        std::optional<pw::Fader> asked;
        Deadline confirmation;
        bool ready = false;
    };

    /// True once the device has taken the volume and kept it.
    bool follow(const pw::Graph& graph, const pw::Graph::Node& sink, const pw::Fader& volume,
                Step& step);

    std::map<std::string, Follower> followers_;  ///< By the sink's name.
};

}  // namespace upmix::daemon
