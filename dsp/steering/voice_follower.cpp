#include "dsp/steering/voice_follower.hpp"

#include <array>
#include <cmath>

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

constexpr float speech_from_hz = 150;
constexpr float speech_to_hz = 4000;
constexpr float widest_voice_band_hz = 1000;

}  // namespace

VoiceFollower::VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.voice),
      bands_(timing),
      hop_ms_(timing.hop_ms()),
      smoother_(bands_, {tuning_.least_bins, tuning_.erbs, widest_voice_band_hz}, simd),
      widths_(bands_.size()),
      speech_range_(bands_.size()),
      bass_slope_(bands_.size()),
      frame_(bands_.size()),
      integrator_(bands_.size(), {AuditoryEvents::never, tuning_.event_fall}, simd),
      sums_(bands_.size()),
      shares_(bands_.size()),
      band_peaks_(bands_.size()),
      cues_(bands_.size()) {
    for (std::size_t k = 0; k < bands_.size(); ++k) {
        const float hz = greater(bands_.centre_hz(k), bands_.bin_hz() / 2);
        widths_[k] = static_cast<float>(bands_.bins_in(k));
        speech_range_[k] = hz >= speech_from_hz && hz <= speech_to_hz ? 1 : 0;
        bass_slope_[k] = squared(tuning_.bass_hz / hz);
    }
    cues_.guards_voices = true;
    reset();
}

void VoiceFollower::process(const SpectrumPair& in, std::span<const float> shares) noexcept {
    integrate(in, shares);
    follow_whole(measure_shares());
    follow_bands();
}

// A new sound counts as a lone voice until the model has heard it, so a first word is in time.
void VoiceFollower::reset() noexcept {
    integrator_.reset();
    clear(band_peaks_);
    speech_peak_ = whole_peak_ = warm_up_ = off_centre_ = frames_ = 0;
    solo_prior_ = 1;
    presence_ = {.voice = 0, .solo = 1, .bass = 1, .width = 0};
}

void VoiceFollower::integrate(const SpectrumPair& in, std::span<const float> shares) noexcept {
    with_vectors(simd_, [&](auto v) {
        const auto from = arrays_of(in);
        const auto powers_at = [&](std::size_t bin) {
            const auto left_re = v.load(from.left_re + bin);
            const auto left_im = v.load(from.left_im + bin);
            const auto right_re = v.load(from.right_re + bin);
            const auto right_im = v.load(from.right_im + bin);
            const auto power = [](auto re, auto im) { return re * re + im * im; };
            const auto mid = power(left_re + right_re, left_im + right_im);
            const auto share = v.load(&shares[bin]);
            return std::array{mid, power(left_re - right_re, left_im - right_im),
                              mid * share * share};
        };
        bands_.average(v, powers_at,
                       std::array{frame_.mid.data(), frame_.side.data(), frame_.voice.data()});
    });
    for (Samples* powers : {&frame_.mid, &frame_.side, &frame_.voice}) {
        smoother_.process(*powers, *powers);
    }
    integrator_.add_power(frame_.mid, sums_.mid, forgetting(tuning_.memory_ms));
    integrator_.add(frame_.side, sums_.side);
    integrator_.add(frame_.voice, sums_.voice);
}

/// Also fills `shares_`.
VoiceFollower::WholeShares VoiceFollower::measure_shares() noexcept {
    WholeShares whole{};
    vectorised(simd_, [&] {
        const std::size_t bands = bands_.size();
        const float least_centred = tuning_.least_centred;
        const float* mids = sums_.mid.data();
        const float* sides = sums_.side.data();
        const float* voices = sums_.voice.data();
        const float* widths = widths_.data();
        const float* speech_range = speech_range_.data();
        const float* bass_slope = bass_slope_.data();
        float* shares = shares_.data();
        float mid = least_power;
        float side = 0;
        float voice = 0;
        float bass = 0;
        float amplitude = least_power;
        float voiced_amplitude = 0;
#pragma omp simd reduction(+ : mid, side, voice, bass, amplitude, voiced_amplitude)
        for (std::size_t k = 0; k < bands; ++k) {
            // Diffuse and hard-panned sound has as much power in the side as in the mid signal.
            const float centred = greater(mids[k] - sides[k], least_centred * mids[k]);
            const float share = lesser(voices[k] / (centred + least_power), 1);
            const float weight = speech_range[k] * std::sqrt(greater(centred, 0));
            const float rest = greater(mids[k] - voices[k], 0);
            shares[k] = share;
            mid += widths[k] * mids[k];
            side += widths[k] * sides[k];
            voice += widths[k] * voices[k];
            bass += bass_slope[k] > 1 ? rest : 0;
            amplitude += weight;
            voiced_amplitude += weight * share;
        }
        whole = {.speech_range = voiced_amplitude / amplitude,
                 .voice = voice / mid,
                 .bass = bass / (bass + tuning_.bass_masking * voice + least_power),
                 .off_centre = lesser(2 * side / (mid + side), 1),
                 .accompaniment = (bass + 2 * side) / (mid + side)};
    });
    return whole;
}

void VoiceFollower::follow_whole(const WholeShares& shares) noexcept {
    const auto glide = [this](float& value, float target, float time_constant_ms) {
        value = target + forgetting(time_constant_ms) * (value - target);
    };
    glide(warm_up_, 1, tuning_.warm_up_ms);
    speech_peak_ =
        greater(warm_up_ * shares.speech_range, forgetting(tuning_.hold_ms) * speech_peak_);
    glide(presence_.voice, rising(speech_peak_, tuning_.first_activity, tuning_.sure_activity),
          tuning_.activity_ms);

    // The model loses a note that is held for seconds. While nothing joins it, it is still the
    // voice.
    const float joined = rising(shares.accompaniment, 0, tuning_.sure_accompaniment);
    const float solo_hold_ms =
        1 / (joined / tuning_.solo_hold_ms + (1 - joined) / tuning_.lone_hold_ms);
    whole_peak_ = greater(warm_up_ * shares.voice, forgetting(solo_hold_ms) * whole_peak_);
    glide(solo_prior_, 0, tuning_.solo_hold_ms);
    glide(presence_.solo,
          rising(greater(whole_peak_, solo_prior_), tuning_.first_solo, tuning_.sure_solo),
          tuning_.solo_ms);

    glide(presence_.bass, shares.bass, tuning_.bass_ms);

    frames_ = forgetting(tuning_.width_ms) * frames_ + 1;
    off_centre_ += (shares.off_centre - off_centre_) / frames_;
    presence_.width = rising(off_centre_, tuning_.first_width, tuning_.sure_width);
}

void VoiceFollower::follow_bands() noexcept {
    vectorised(simd_, [this, release = forgetting(tuning_.hold_ms)] {
        const VoiceTuning tuning = tuning_;
        const Presence whole = presence_;
        const float of_instruments = (1 - whole.width) * std::sqrt(1 / tuning.instrument_share - 1);
        const float least_detail =
            whole.width * (tuning.wide_detail + (1 - tuning.wide_detail) * whole.voice);
        const std::size_t bands = bands_.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float peak = greater(shares_[k], release * band_peaks_[k]);
            const float presence =
                whole.voice * rising(peak, tuning.first_share, tuning.sure_share);
            // The phantom's amplitude over the speaker's. It is smooth in frequency, so the split
            // is a short filter that does not alias within a frame.
            const float phantom =
                (1 - whole.solo) * ((1 - presence) * of_instruments + whole.bass * bass_slope_[k]);
            const float detail =
                tuning.voice_detail * whole.voice * rising(peak, tuning.first_detail, 1);
            band_peaks_[k] = peak;
            cues_.in_speaker[k] = 1 / (1 + squared(phantom));
            cues_.ambience[k] = 1 - tuning.ambience_duck * whole.voice * shares_[k];
            cues_.detail[k] = greater(detail, least_detail);
        }
    });
}

float VoiceFollower::forgetting(float time_constant_ms) const noexcept {
    return fast_exp(-hop_ms_ / time_constant_ms);
}

}  // namespace upmix
