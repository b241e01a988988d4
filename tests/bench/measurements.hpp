#pragma once

#include <span>
#include <string>
#include <vector>

#include "tests/bench/contender.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/signals.hpp"

/// Each takes `music`: stereo at 48 kHz, of any length, which it repeats as needed.
namespace upmix::bench {

/// The two builds of `upmix`.
struct Programs {
    std::string kissfft;
    std::string fftw;
};

[[nodiscard]] test::Audio looped(const test::Audio& audio, double seconds);

/// CPU seconds for two minutes. FFmpeg is the last column.
[[nodiscard]] Table measure_speed(const Programs& programs, const test::Audio& music);
/// From the result of `measure_speed`.
[[nodiscard]] Table times_as_fast(const Table& speed);

[[nodiscard]] Table measure_memory(const Programs& programs, const test::Audio& music);

/// Of the `Upmixer` that is linked into this program.
[[nodiscard]] Table measure_callbacks(const test::Audio& music);

/// Figures for which more is better, then those for which less is.
struct Quality {
    Table separation;
    Table side_effects;
};
[[nodiscard]] Quality measure_quality(std::span<const Contender> contenders,
                                      const test::Audio& music);

}  // namespace upmix::bench
