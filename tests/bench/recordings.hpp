#pragma once

#include <string>
#include <vector>

#include "tests/support/signals.hpp"

namespace upmix::bench {

/// Excerpts of real recordings at 48 kHz, all as long and as loud as each other.
struct Recordings {
    static constexpr double seconds = 6;

    /// From the WAV files in `folder`/speech and `folder`/music, as `tools/fetch-recordings` writes
    /// them. Throws `std::runtime_error`.
    [[nodiscard]] static Recordings load(const std::string& folder);

    /// All the music, one piece after another.
    [[nodiscard]] test::Audio medley() const;

    std::vector<test::Signal> speech;
    std::vector<test::Audio> music;  ///< Stereo, with no voices.
};

[[nodiscard]] test::Audio looped(const test::Audio& audio, double seconds);

}  // namespace upmix::bench
