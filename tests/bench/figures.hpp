#pragma once

#include "dsp/tuning.hpp"
#include "tests/bench/recordings.hpp"
#include "tests/bench/table.hpp"
#include "tests/support/scenes.hpp"

/// What is measured of an upmixer to 5.1, by the benchmark and by `tools/tune`.
/// docs/benchmarks.md defines each figure.
namespace upmix::bench {

/// Beyond this, a leak is inaudible and its figure is chance.
inline constexpr double ceiling_db = 60;

/// The engine at its default settings, with other constants.
[[nodiscard]] test::Process upmix_with(const Tuning& tuning);

/// Adds the figures of one recording to the means over `count` of them.
void add_to_means(Figures& means, const Figures& figures, std::size_t count);

/// On synthesised sources in known places. In dB; more is better.
[[nodiscard]] Figures separation_figures(const test::Process& process);
/// On one speaker over one piece, and on a piece alone. In dB; more is better.
[[nodiscard]] Figures speech_figures(const test::Process& process, const test::Signal& speech,
                                     const test::Audio& music);
[[nodiscard]] Figures music_figures(const test::Process& process, const test::Audio& music);
/// Their means over real speech and music, and two more.
[[nodiscard]] Figures programme_figures(const test::Process& process, const Recordings& recordings);
/// Each speaker group's share of the music's power in dB. They are a matter of taste.
[[nodiscard]] Figures balance_figures(const test::Process& process, const Recordings& recordings);
/// Less is better.
[[nodiscard]] Figures side_effect_figures(const test::Process& process, const test::Audio& music);

/// Of two processes from stereo to stereo, which lift speech and remove it. More is better.
[[nodiscard]] Figures voice_figures(const test::Process& lift, const test::Process& remove,
                                    const Recordings& recordings);

/// Of a process from stereo to stereo that keeps speech above the music: the lead in LU that it
/// reaches from several that it is given, and what it does to music alone.
[[nodiscard]] Figures lead_figures(const test::Process& process, const Recordings& recordings);

/// Of a 5.1 signal without its LFE channel.
[[nodiscard]] double main_energy(const test::Audio& output);

}  // namespace upmix::bench
