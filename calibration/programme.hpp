#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "dsp/layout.hpp"

namespace upmix::calibration {

/// What plays a channel.
struct Device {
    std::string name;
    double reported_latency_ms = 0;  ///< The daemon makes up for this much by itself.
};

/// What a calibration plays: a slot of silence, a sweep on each speaker, the same again in reverse
/// order, and silence. So a clock that drifts steadily shifts each speaker's mean time alike. The
/// second pass is quieter, which shows whether levels come through in proportion.
struct Programme {
    static constexpr double lowest_hz = 10;
    /// After each sweep, for the room to die away in.
    static constexpr double pause_s = 0.8;

    /// More would show a compressor more clearly, and leave less above the noise.
    static constexpr float second_pass_db = -6;

    const Layout* layout;
    double sweep_s;
    float level_db;  ///< The peak, relative to full scale.
    double highest_hz = 20'000;
    std::vector<Device> devices{};  ///< By channel. It may be empty if one plays them all.

    /// The channels, in a list for each device.
    [[nodiscard]] std::vector<std::vector<std::size_t>> channels_by_device() const;
    [[nodiscard]] std::size_t slots() const noexcept { return 2 * layout->size() + 2; }
    [[nodiscard]] double slot_s() const noexcept { return sweep_s + pause_s; }
    /// `pass` is 0 or 1.
    [[nodiscard]] std::size_t slot_of(std::size_t channel, int pass) const noexcept {
        return pass == 0 ? 1 + channel : 2 * layout->size() - channel;
    }
    [[nodiscard]] std::optional<std::size_t> channel_in(std::size_t slot) const noexcept;
    /// Of the sweep in a slot that has one. A subwoofer is meant to play its channel 10 dB louder,
    /// so it gets that much less, and its `lift_db`.
    [[nodiscard]] float gain_in(std::size_t slot) const noexcept;
    /// Noise disturbs a subwoofer's timing most, so its channel gets back the energy that the
    /// quieter pass lacks.
    [[nodiscard]] float lift_db(std::size_t channel) const noexcept;

    /// An exponential sweep at `level_db`, as a clock of this rate samples it.
    [[nodiscard]] std::vector<float> sweep(double sample_rate) const;
};

}  // namespace upmix::calibration
