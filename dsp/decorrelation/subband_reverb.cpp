#include "dsp/decorrelation/subband_reverb.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

struct ReverbVoice {
    /// In slots at 48 kHz. Each lies 0.1 to 0.2 from a whole number, and the fractions cancel:
    /// more would rotate neighbouring bands against each other and lose power where they overlap.
    std::array<float, SubbandReverb::section_count> delays;
    /// Faster decorrelates shorter notes, and bends their pitch further: these bend a tone by
    /// about 0.4 Hz RMS.
    std::array<double, SubbandReverb::section_count / 2> modulation_hz;
};

constexpr std::array<ReverbVoice, SubbandReverb::voice_count> reverb_voices{{
    {{3.18F, 5.88F, 3.84F, 7.10F}, {0.19, 0.29}},
    {{0.83F, 6.13F, 5.15F, 8.89F}, {0.35, 0.13}},
    {{2.16F, 4.89F, 2.83F, 7.12F}, {0.11, 0.38}},
    {{1.19F, 2.87F, 1.84F, 9.10F}, {0.32, 0.24}},
    {{1.86F, 4.17F, 8.12F, 4.85F}, {0.41, 0.17}},
    {{4.13F, 0.88F, 6.81F, 6.18F}, {0.14, 0.33}},
    {{5.15F, 1.83F, 0.89F, 8.13F}, {0.27, 0.43}},
    {{6.87F, 2.14F, 6.16F, 2.83F}, {0.23, 0.10}},
    {{0.82F, 3.14F, 2.15F, 4.89F}, {0.16, 0.22}},
}};
constexpr float design_slot_ms = 4.0F / 3;

// Below this the fractions add no density, and a third octave is too narrow to hide their dips.
constexpr float fractions_from_hz = 2900;

// Any start will do at which no section is a plain delay.
constexpr std::complex<double> modulator_start{0.8, 0.6};

}  // namespace

SubbandReverb::SubbandReverb(const Timing& timing, std::size_t voice, Attacks attacks, Simd simd,
                             const Tuning& tuning)
    : simd_(simd),
      depth_(timing.slot),
      rotations_(2 * section_count, timing.slot),
      ducker_(timing, attacks, simd, tuning) {
    const ReverbVoice& design = reverb_voices.at(voice);
    const std::size_t bands = timing.slot;
    const float band_hz = timing.rate() / static_cast<float>(2 * bands);
    for (std::size_t lane = 0; lane < bands; ++lane) {
        const float octave = qmf_lane_centre(lane, bands) * band_hz / tuning.reverb.depth_corner_hz;
        depth_[lane] =
            tuning.reverb.treble_depth +
            (tuning.reverb.bass_depth - tuning.reverb.treble_depth) / (1 + octave * octave);
    }
    for (const float delay : design.delays) {
        const float fraction = delay - std::round(delay);
        const long slots = std::lround(std::round(delay) * design_slot_ms / timing.slot_ms());
        for (std::size_t lane = 0; lane < bands; ++lane) {
            const float centre = qmf_lane_centre(lane, bands);
            const float above = std::max(std::abs(centre) - fractions_from_hz / band_hz, 0.0F);
            const float angle = -pi * std::copysign(above, centre) * fraction;
            rotations_[2 * sections_.size()][lane] = std::cos(angle);
            rotations_[2 * sections_.size() + 1][lane] = std::sin(angle);
        }
        sections_.push_back({Block(static_cast<std::size_t>(std::max(slots, 1L)), 2 * bands)});
    }
    for (std::size_t n = 0; n < modulators_.size(); ++n) {
        const double cycles = design.modulation_hz[n] * timing.slot_ms() / 1000;
        modulators_[n] = {std::polar(1.0, 2 * std::numbers::pi * cycles), modulator_start};
    }
}

void SubbandReverb::process(const Subbands& dry, Subbands& wet) noexcept {
    ducker_.duck_attacks(dry, wet);
    vectorised(simd_, [&] {
        for (std::size_t slot = 0; slot < wet.slots(); ++slot) {
            with_band_count(wet.bands(), [&](auto bands) { diffuse(wet, slot, bands); });
            advance(std::ranges::any_of(dry.re[slot], [](float sample) { return sample != 0; }));
        }
    });
    ducker_.duck_tail(dry, wet);
}

void SubbandReverb::diffuse(Subbands& signal, std::size_t slot, std::size_t bands) noexcept {
    std::array<float*, section_count> lines{};
    std::array<float, section_count> modulation{};
    for (std::size_t n = 0; n < section_count; ++n) {
        lines[n] = sections_[n].line[sections_[n].position].data();
        const std::complex<double> value = modulators_[n / 2].value;
        modulation[n] = static_cast<float>(n % 2 == 0 ? value.real() : value.imag());
    }
    const float* depths = depth_.data();
    const float* rotations = rotations_[0].data();
    float* signal_re = signal.re[slot].data();
    float* signal_im = signal.im[slot].data();
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t lane = 0; lane < bands; ++lane) {
        const float depth = depths[lane];
        float re = signal_re[lane];
        float im = signal_im[lane];
#pragma GCC unroll 4
        for (std::size_t n = 0; n < section_count; ++n) {
            float& line_re = lines[n][lane];
            float& line_im = lines[n][bands + lane];
            const float cosine = rotations[2 * n * bands + lane];
            const float sine = rotations[(2 * n + 1) * bands + lane];
            const float gain = modulation[n] * depth;
            const float late_re = line_re * cosine - line_im * sine;
            const float late_im = line_im * cosine + line_re * sine;
            const float loop_re = re + gain * late_re;
            const float loop_im = im + gain * late_im;
            line_re = loop_re;
            line_im = loop_im;
            re = late_re - gain * loop_re;
            im = late_im - gain * loop_im;
        }
        signal_re[lane] = re;
        signal_im[lane] = im;
    }
}

void SubbandReverb::advance(bool sounding) noexcept {
    for (Section& section : sections_) {
        section.position =
            section.position + 1 == section.line.channels() ? 0 : section.position + 1;
    }
    // The modulation rests in digital silence, so the sound does not depend on when it began.
    if (sounding) {
        for (Modulator& modulator : modulators_) {
            modulator.value *= modulator.step;
        }
    }
}

void SubbandReverb::reset() noexcept {
    for (Section& section : sections_) {
        section.line.clear();
    }
    for (Modulator& modulator : modulators_) {
        modulator.value = modulator_start;
    }
    ducker_.reset();
}

}  // namespace upmix
