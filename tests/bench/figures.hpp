#pragma once

#include "tests/bench/recordings.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/scenes.hpp"

/// What is measured of an upmixer to 5.1, by the benchmark and by `tools/tune`.
/// docs/benchmarks.md defines each figure.
namespace upmix::bench {

/// Beyond this, a leak is inaudible and its figure is chance.
inline constexpr double ceiling_db = 60;

/// On synthesised sources in known places. In dB; more is better.
[[nodiscard]] Figures separation_figures(const test::Process& process);
/// On real speech and music. In dB; more is better.
[[nodiscard]] Figures programme_figures(const test::Process& process, const Recordings& recordings);
/// Each speaker group's share of the music's power in dB. They are a matter of taste.
[[nodiscard]] Figures balance_figures(const test::Process& process, const Recordings& recordings);
/// Less is better.
[[nodiscard]] Figures side_effect_figures(const test::Process& process, const test::Audio& music);

/// Of two processes from stereo to stereo, which lift speech and remove it. More is better.
[[nodiscard]] Figures voice_figures(const test::Process& lift, const test::Process& remove,
                                    const Recordings& recordings);

/// Of a 5.1 signal without its LFE channel.
[[nodiscard]] double main_energy(const test::Audio& output);

}  // namespace upmix::bench
