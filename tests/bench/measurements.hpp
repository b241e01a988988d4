#pragma once

#include <string>
#include <vector>

#include "tests/bench/contender.hpp"
#include "tests/bench/figures.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/signals.hpp"

/// `music` is stereo at 48 kHz, of any length, and is repeated as needed.
namespace upmix::bench {

/// Absolute paths.
struct Programs {
    std::string upmix;
    std::string upmixd;
    std::string source_folder;  ///< For the scripts that make a live session.
};

/// CPU seconds for two minutes. FFmpeg is the last column.
[[nodiscard]] Table measure_speed(const Programs& programs, const test::Audio& music);
/// From the result of `measure_speed`.
[[nodiscard]] Table times_as_fast(const Table& speed);

/// As callgrind counts them, which no other load on the machine changes.
[[nodiscard]] Table measure_instructions(const Programs& programs, const test::Audio& music);
/// The daemon's CPU time under a real server, beside that of `pw-loopback` in the same graph.
[[nodiscard]] Table measure_live_cost(const Programs& programs, const test::Audio& music);
/// The same for apps that have presets of their own.
[[nodiscard]] Table measure_app_cost(const Programs& programs, const test::Audio& music);

/// CPU time of other layouts and settings, relative to that of the defaults.
[[nodiscard]] Table measure_relative_costs(const Programs& programs, const test::Audio& music);
/// With the same head for both programs.
[[nodiscard]] Table measure_headphone_speed(const Programs& programs, const test::Audio& music);

[[nodiscard]] Table measure_memory(const Programs& programs, const test::Audio& music);

/// Of the `Upmixer` that is linked into this program.
[[nodiscard]] Table measure_callbacks(const test::Audio& music);

/// Likewise.
[[nodiscard]] Table measure_speakers(const Recordings& recordings);

/// At the default head's ears, beside plain stereo and FFmpeg's `stereowiden`.
[[nodiscard]] Table measure_two_speakers(const Programs& programs, const Recordings& recordings);

}  // namespace upmix::bench
