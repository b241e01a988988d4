#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "config/app_status.hpp"

namespace upmix {

/// One channel's peak, in dB of full scale.
struct ChannelLevel {
    std::string label;  ///< "FL"
    double db;
};

/// The daemon's status properties, which `systemd/org.upmixd.Upmix1.xml` describes.
struct DaemonStatus {
    std::string version;
    std::string state;
    std::string target;
    std::string section;  ///< What to save the target's own settings under.
    bool headphones = false;
    std::string layout;
    std::string codec = "pcm";
    std::uint32_t rate = 0;
    std::uint32_t quantum = 0;
    std::uint32_t latency_frames = 0;
    double latency_ms = 0;
    bool upmixing = true;
    bool real_time = false;
    bool overloaded = false;
    double load = 0;
    std::uint64_t overruns = 0;
    double limiter_reduction_db = 0;
    double voice_lead_db = 0;  ///< How far the background is lowered under a voice.
    std::vector<ChannelLevel> input_levels;
    std::vector<ChannelLevel> output_levels;
    std::string config_file;
    std::string config_error;
    std::string output_error;
    std::string fault;
    std::vector<AppStatus> apps;

    // These are settings, but no status makes sense without them.
    std::string preset;
    bool bypass = false;
    bool plain = false;

    /// The device plays two channels, with or without a subwoofer, and no virtual speakers.
    [[nodiscard]] bool plays_plain_pair() const noexcept {
        return !target.empty() && (layout == "2.0" || layout == "2.1");
    }
};

/// The level that the daemon reports for silence.
inline constexpr double silence_db = -120;

}  // namespace upmix
