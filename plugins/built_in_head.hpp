#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace upmix {

/// The measurements that `read_sofa` took from the default head when the plug-ins were built.
/// libmysofa unpacks all of that file to give them, which takes longer than the rest of making a
/// plug-in several times over.
struct BuiltInHead {
    struct Measurement {
        bool on_sphere;
        float azimuth_deg;
        float elevation_deg;
        std::size_t left_frames;
        std::size_t right_frames;
    };

    std::uint64_t file_hash;  ///< They stand in only for the very same file.
    int sample_rate;
    std::span<const Measurement> measurements;  ///< None if the build found no default head.
    std::span<const float> taps;                ///< Of each in turn, the left ear first.
};

/// `write_head` writes its definition.
[[nodiscard]] BuiltInHead built_in_head() noexcept;

}  // namespace upmix
