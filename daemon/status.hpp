#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "config/app_status.hpp"
#include "dsp/upmixer.hpp"
#include "engine/ports.hpp"

namespace upmix::daemon {

enum class State : std::uint8_t { no_server, no_target, idle, playing };

/// As D-Bus spells it: "no-server".
[[nodiscard]] std::string_view name(State state) noexcept;

struct TargetTraits {
    std::string section;  ///< The name by which the config file's sections know it.
    std::string title;    ///< For people.
    bool headphones = false;

    bool operator==(const TargetTraits&) const = default;
};

/// What the audio is doing, apart from the meters.
struct Status {
    State state = State::no_server;
    std::string target;   ///< The sink that the output is linked to, or empty.
    TargetTraits traits;  ///< Of the last `target`.
    const Layout* input = Format{}.input;
    std::vector<const Layout*> side_inputs;
    std::array<const Layout*, app_slot_count> app_inputs{};  ///< By slot. Null is a free one.
    std::vector<AppStatus> apps;
    const Layout* output = Format{}.output;
    std::vector<std::size_t> output_ports;  ///< For each channel of `output`.
    int sample_rate = Format{}.sample_rate;
    std::size_t latency_frames = 0;
    std::string output_error;
    std::string fault;  ///< Why no sound gets through. It is the `output_error` too.
    bool overloaded = false;
    bool encoded = false;  ///< The device gets AC-3.

    // Why there is no target.
    bool connecting = false;
    bool managed = false;  ///< A session manager runs.
    bool has_speakers = false;
    std::string device_holder;  ///< The app that has the device to itself.

    [[nodiscard]] double latency_ms() const noexcept {
        return 1000.0 * static_cast<double>(latency_frames) / sample_rate;
    }
    /// As `output.codec` spells it.
    [[nodiscard]] std::string_view codec() const noexcept { return encoded ? "ac3" : "pcm"; }
    /// One line for people.
    [[nodiscard]] std::string summary() const;

    bool operator==(const Status&) const = default;
};

}  // namespace upmix::daemon
