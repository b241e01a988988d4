#pragma once

#include <optional>
#include <string>

#include "daemon/desktop/situation.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Makes the sinks' volume and the device's one and the same.
///
/// Only the device applies it. So wherever an app lands when a sink is replaced or the daemon dies,
/// it is as loud as before.
class VolumeLink {
public:
    struct Faders {
        pw::Fader shown;  ///< On the sinks. It is the device's, and a bitstream is scaled by it.
        float gain = 1;   ///< What the sinks apply, in the rare case that the device cannot.
        /// The output's own slider. Each new output gets it, so that none is louder than the last.
        pw::Fader output;
    };

    /// As the members of `SavedState`.
    VolumeLink(const std::optional<pw::Fader>& inherited, const pw::Fader& output);

    /// `takes_default` is whether apps that follow the default device come to the upmixer.
    [[nodiscard]] Faders update(const Situation& situation, const std::string& device,
                                bool takes_default, Step& step);
    /// While apps play straight to the device, turns that down by the `gain` that the upmixer no
    /// longer applies. With a gain of 1 it goes back up, unless the listener has set it since.
    void stand_in(const pw::Graph& graph, const std::string& device, float gain, Step& step);
    [[nodiscard]] bool stands_in() const noexcept { return stand_in_.has_value(); }
    /// After a bitstream, the device would play PCM at another volume than was set.
    [[nodiscard]] bool device_lags() const noexcept { return device_lags_; }

private:
    struct StandIn {
        std::string device_serial;
        pw::Volume before;
        pw::Fader lowered;
    };

    [[nodiscard]] pw::Volume balanced(const pw::Fader& fader) const;
    /// Gives a device the volume that it ignored while it carried a bitstream. Returns the gain
    /// that stands in for it until then.
    [[nodiscard]] float catch_up(const pw::Graph::Node& device, bool encoded, Step& step);
    void ask(const pw::Graph& graph, const pw::Graph::Node& device, const pw::Fader& fader,
             Step& step);
    void follow_output(const std::optional<pw::Fader>& request, Step& step);

    pw::Fader fader_;
    std::string device_serial_;
    std::vector<float> balance_;  ///< The device's channels over its loudest, when last audible.
    /// The device's volume when it was last asked. A virtual one reports that until it has run.
    std::optional<pw::Fader> outdated_;
    Deadline reminder_;
    bool device_lags_ = false;
    Deadline confirmation_;  ///< Pending until the device has confirmed `fader_`.
    /// What an older daemon's sink applied, until it has been moved to the device.
    std::optional<pw::Fader> inherited_;
    float interim_gain_;
    std::optional<StandIn> stand_in_;
    pw::Fader output_;
    Deadline output_at_rest_;
};

}  // namespace upmix::daemon
