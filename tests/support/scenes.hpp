#pragma once

#include <cstddef>
#include <functional>
#include <initializer_list>

#include "dsp/layout.hpp"
#include "tests/support/signals.hpp"

/// Synthesised stand-ins for recordings, and the means to follow one through an upmixer.
/// Sources are at `default_rms`, and outputs are 5.1.
namespace upmix::test {

/// Syllables with a gliding pitch, two formants and pauses between them.
[[nodiscard]] Signal talker(double seconds, unsigned seed, int rate = default_rate);
/// Plucked notes that ring into each other.
[[nodiscard]] Signal plucked_notes(double seconds, unsigned seed, int rate = default_rate);
/// The reverb alone of `dry`, in a room that decays by 60 dB in 0.8 s.
[[nodiscard]] Audio reverb_of(const Signal& dry, unsigned seed);
/// As a matrix encoder folds one of the five main speakers into stereo.
[[nodiscard]] Audio matrix_encoded(const Signal& signal, Speaker speaker);
/// Two hard-panned instruments and diffuse noise, together as loud as one source.
[[nodiscard]] Audio backing(double seconds, unsigned seed);

using Process = std::function<Audio(const Audio&)>;

/// A mix is processed twice, once with one part inverted, to tell what became of each part.
struct Followed {
    Followed(const Process& process, const Audio& part_in, const Audio& rest_in);

    Audio mix;
    Audio part;
    Audio rest;
};

/// The energy in `speakers`, relative to that in all five main speakers.
[[nodiscard]] double share_db(const Audio& output, std::initializer_list<Speaker> speakers);
[[nodiscard]] double surround_share_db(const Audio& output);
/// The energy in `speaker`, relative to that in the other four main speakers.
[[nodiscard]] double isolation_db(const Audio& output, Speaker speaker);
/// The energy of `signal` that is a scaled `source`, relative to the rest.
[[nodiscard]] double purity_db(const Signal& signal, const Signal& source);

}  // namespace upmix::test
