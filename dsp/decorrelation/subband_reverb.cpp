#include "dsp/decorrelation/subband_reverb.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

struct ReverbVoice {
    /// In slots at 48 kHz. Each lies 0.1 to 0.2 from a whole number, and the fractions cancel:
    /// more would turn neighbouring bands against each other and lose power where they overlap.
    std::array<float, SubbandReverb::section_count> delays;
    /// Faster decorrelates shorter notes, and bends their pitch further: these bend a tone by
    /// about 0.4 Hz RMS.
    std::array<double, SubbandReverb::section_count / 2> swing_hz;
};

constexpr std::array<ReverbVoice, SubbandReverb::voice_count> reverb_voices{{
    {{3.18F, 5.88F, 3.84F, 7.10F}, {0.19, 0.29}},
    {{0.83F, 6.13F, 5.15F, 8.89F}, {0.35, 0.13}},
    {{2.16F, 4.89F, 2.83F, 7.12F}, {0.11, 0.38}},
    {{1.19F, 2.87F, 1.84F, 9.10F}, {0.32, 0.24}},
    {{0.82F, 3.14F, 2.15F, 4.89F}, {0.16, 0.22}},
}};
constexpr float design_slot_ms = 4.0F / 3;

// The coefficients fall with frequency, so the treble dies away first, as in a room.
constexpr float bass_depth = 0.78F;
constexpr float treble_depth = 0.55F;
constexpr float depth_corner_hz = 4000;

// Below this the fractions add no density, and a third octave is too narrow to hide their dips.
constexpr float fractions_from_hz = 2900;

// Any start will do at which no section is a plain delay.
constexpr std::complex<double> swing_start{0.8, 0.6};

}  // namespace

SubbandReverb::SubbandReverb(const Timing& timing, std::size_t voice, Attacks attacks, Simd simd)
    : simd_(simd), depth_(timing.slot), ducker_(timing, attacks, simd) {
    const ReverbVoice& design = reverb_voices.at(voice);
    const std::size_t bands = timing.slot;
    const float band_hz = timing.rate() / static_cast<float>(2 * bands);
    for (std::size_t lane = 0; lane < bands; ++lane) {
        const float octave = qmf_lane_centre(lane, bands) * band_hz / depth_corner_hz;
        depth_[lane] = treble_depth + (bass_depth - treble_depth) / (1 + octave * octave);
    }
    for (const float delay : design.delays) {
        const float fraction = delay - std::round(delay);
        const long slots = std::lround(std::round(delay) * design_slot_ms / timing.slot_ms());
        Section section{Subbands(static_cast<std::size_t>(std::max(slots, 1L)), bands),
                        Subbands(1, bands)};
        for (std::size_t lane = 0; lane < bands; ++lane) {
            const float centre = qmf_lane_centre(lane, bands);
            const float above = std::max(std::abs(centre) - fractions_from_hz / band_hz, 0.0F);
            const float angle = -pi * std::copysign(above, centre) * fraction;
            section.phase.re[0][lane] = std::cos(angle);
            section.phase.im[0][lane] = std::sin(angle);
        }
        sections_.push_back(std::move(section));
    }
    for (std::size_t n = 0; n < swings_.size(); ++n) {
        const double turns = design.swing_hz[n] * timing.slot_ms() / 1000;
        swings_[n] = {std::polar(1.0, 2 * std::numbers::pi * turns), swing_start};
    }
}

void SubbandReverb::process(const Subbands& dry, Subbands& wet) noexcept {
    ducker_.duck_attacks(dry, wet);
    vectorised(simd_, [&] {
        for (std::size_t slot = 0; slot < wet.slots(); ++slot) {
            diffuse(wet, slot);
            // The swing rests in digital silence, so the sound does not depend on when it began.
            if (std::ranges::any_of(dry.re[slot], [](float sample) { return sample != 0; })) {
                for (Swing& swing : swings_) {
                    swing.value *= swing.step;
                }
            }
        }
    });
    ducker_.duck_tail(dry, wet);
}

void SubbandReverb::diffuse(Subbands& signal, std::size_t slot) noexcept {
    const std::size_t bands = signal.bands();
    const float* depth = depth_.data();
    float* re = signal.re[slot].data();
    float* im = signal.im[slot].data();
    for (std::size_t n = 0; n < section_count; ++n) {
        Section& section = sections_[n];
        const std::complex<double> value = swings_[n / 2].value;
        const auto swing = static_cast<float>(n % 2 == 0 ? value.real() : value.imag());
        const float* cosine = section.phase.re[0].data();
        const float* sine = section.phase.im[0].data();
        float* line_re = section.line.re[section.position].data();
        float* line_im = section.line.im[section.position].data();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float gain = swing * depth[k];
            const float late_re = line_re[k] * cosine[k] - line_im[k] * sine[k];
            const float late_im = line_im[k] * cosine[k] + line_re[k] * sine[k];
            const float loop_re = re[k] + gain * late_re;
            const float loop_im = im[k] + gain * late_im;
            line_re[k] = loop_re;
            line_im[k] = loop_im;
            re[k] = late_re - gain * loop_re;
            im[k] = late_im - gain * loop_im;
        }
        section.position = section.position + 1 == section.line.slots() ? 0 : section.position + 1;
    }
}

void SubbandReverb::reset() noexcept {
    for (Section& section : sections_) {
        section.line.clear();
    }
    for (Swing& swing : swings_) {
        swing.value = swing_start;
    }
    ducker_.reset();
}

}  // namespace upmix
