#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/decorrelation/ducker.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/qmf.hpp"

namespace upmix {

/// Makes a copy of a signal that has its spectrum and little correlation with it (EP 2 265 040):
/// in each QMF band, a chain of all-pass sections with integer and fractional delays, then ducking.
///
/// A fixed filter cannot decorrelate a held note, which comes out as the same note at another
/// phase. So the sections' coefficients are slowly modulated, which also keeps any resonance from
/// ringing.
class SubbandReverb {
public:
    /// Reverbs of different voices are uncorrelated with each other, even on the same input.
    static constexpr std::size_t voice_count = 9;
    static constexpr std::size_t section_count = 4;

    SubbandReverb(const Timing& timing, std::size_t voice, Attacks attacks, Simd simd,
                  const Tuning& tuning = {});

    /// One hop. `wet` is overwritten.
    void process(const Subbands& dry, Subbands& wet) noexcept;
    void reset() noexcept;

private:
    struct Section {
        Block
            line;  // the integer delay: a ring of slots, each its real parts and then the imaginary
        std::size_t position = 0;
    };
    /// Its real and imaginary parts drive two sections, so one diffuses while the other rests.
    struct Modulator {
        std::complex<double> step;
        std::complex<double> value;
    };

    void diffuse(Subbands& signal, std::size_t slot, std::size_t bands) noexcept;
    void advance(bool sounding) noexcept;

    Simd simd_;
    Samples depth_;    // the coefficients' largest value, for each lane
    Block rotations_;  // the fractional delays: a row of cosines and one of sines for each section
    std::vector<Section> sections_;
    std::array<Modulator, section_count / 2> modulators_;
    Ducker ducker_;
};

}  // namespace upmix
