#include "dsp/steering/voice_follower.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

constexpr float speech_from_hz = 150;
constexpr float speech_to_hz = 4000;
constexpr float widest_voice_band_hz = 1000;
/// The memory of the level against which a frame is a pause.
constexpr float voice_level_ms = 1000;

}  // namespace

VoiceFollower::VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.voice),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      smoother_(bands_, {tuning_.least_bins, tuning_.erbs, widest_voice_band_hz}, simd),
      speech_range_(bands_.size()),
      widths_(bands_.size()),
      instrument_shares_(bands_.size()),
      power_(bands_.size()),
      voice_(bands_.size()),
      held_(bands_.size()),
      cues_(bands_.size()) {
    for (std::size_t k = 0; k < bands_.size(); ++k) {
        const float hz = bands_.centre_hz(k);
        speech_range_[k] = hz >= speech_from_hz && hz <= speech_to_hz ? 1 : 0;
        widths_[k] = static_cast<float>(bands_.bins_in(k));
        instrument_shares_[k] =
            tuning_.instrument_share * squared(rising(hz, tuning_.bass_hz, tuning_.treble_hz));
    }
    reset();
}

void VoiceFollower::process(const SpectrumPair& in, std::span<const float> shares) noexcept {
    measure(in, shares);
    follow_bands(follow_whole());
}

// A new sound counts as a voice until the model has heard enough of it, so a first word is in time.
void VoiceFollower::reset() noexcept {
    clear(held_);
    recent_power_ = activity_ = 0;
    solo_ = 1;
}

void VoiceFollower::measure(const SpectrumPair& in, std::span<const float> shares) noexcept {
    with_vectors(simd_, [&](auto v) {
        const auto from = arrays_of(in);
        const auto powers_at = [&](std::size_t bin) {
            const auto re = v.load(from.left_re + bin) + v.load(from.right_re + bin);
            const auto im = v.load(from.left_im + bin) + v.load(from.right_im + bin);
            const auto power = re * re + im * im;
            return std::array{power, power * v.load(&shares[bin])};
        };
        bands_.average(v, powers_at, std::array{power_.data(), voice_.data()});
    });
    smoother_.process(power_, power_);
    smoother_.process(voice_, voice_);
}

/// Returns this frame's forgetting factor.
float VoiceFollower::follow_whole() noexcept {
    float total = 0;
    float of_all = 0;
    float of_speech_range = 0;
    vectorised(simd_, [&] {
        const std::size_t bands = bands_.size();
        const float* powers = power_.data();
        const float* widths = widths_.data();
        const float* speech_range = speech_range_.data();
        float* voices = voice_.data();
        float power = 0;
        float voice = 0;
        float amplitude = 0;
        float voiced_amplitude = 0;
#pragma omp simd reduction(+ : power, voice, amplitude, voiced_amplitude)
        for (std::size_t k = 0; k < bands; ++k) {
            const float share = voices[k] / (powers[k] + least_power);
            const float weight = speech_range[k] * std::sqrt(greater(powers[k], 0));
            power += widths[k] * powers[k];
            voice += widths[k] * voices[k];
            amplitude += weight;
            voiced_amplitude += weight * share;
            voices[k] = share;
        }
        total = power;
        of_all = voice / (power + least_power);
        of_speech_range = voiced_amplitude / (amplitude + least_power);
    });

    // A pause is no evidence that the voice has gone.
    recent_power_ = greater(total, recent_power_ * forgetting_factor(hop_ms_, voice_level_ms));
    const float evidence = total / (total + tuning_.pause_ratio * recent_power_ + least_power);
    const float forgetting = forgetting_factor(evidence * hop_ms_, tuning_.hold_ms);
    activity_ = greater(of_speech_range, forgetting * activity_);
    solo_ = greater(of_all, forgetting * solo_);
    return forgetting;
}

void VoiceFollower::follow_bands(float forgetting) noexcept {
    vectorised(simd_, [this, forgetting] {
        const VoiceTuning tuning = tuning_;
        const float active = rising(activity_, tuning.first_activity, tuning.sure_activity);
        const float alone = rising(solo_, tuning.first_solo, tuning.sure_solo);
        const std::size_t bands = bands_.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float held = greater(voice_[k], forgetting * held_[k]);
            const float absence =
                1 - greater(active * rising(held, tuning.first_share, tuning.sure_share), alone);
            held_[k] = held;
            // Squared, so that the phantom's amplitude, its root, has no kink where it starts.
            cues_.in_speaker[k] = 1 - squared(absence) * (1 - instrument_shares_[k]);
            cues_.ambience[k] = 1 - tuning.ambience_duck * lesser(voice_[k], 1);
        }
    });
}

}  // namespace upmix
