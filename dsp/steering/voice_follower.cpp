#include "dsp/steering/voice_follower.hpp"

#include <array>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

constexpr float widest_voice_band_hz = 1000;
constexpr float lowest_voice_hz = 80;

}  // namespace

VoiceFollower::VoiceFollower(const Timing& timing, Simd simd, const Tuning& tuning)
    : simd_(simd),
      tuning_(tuning.voice),
      bands_(timing),
      forgetting_(forgetting_factor(timing.hop_ms(), tuning_.memory_ms)),
      width_forgetting_(forgetting_factor(timing.hop_ms(), tuning_.width_ms)),
      release_(forgetting_factor(timing.hop_ms(), tuning.presence.release_ms)),
      smoother_(bands_, {0, tuning_.erbs, widest_voice_band_hz}, simd),
      widths_(bands_.size()),
      bass_slope_(bands_.size()),
      frame_(bands_.size()),
      centred_(bands_.size()),
      voice_(bands_.size()),
      band_peaks_(bands_.size()),
      cues_(bands_.size()) {
    for (std::size_t k = 0; k < bands_.size(); ++k) {
        const float hz = greater(bands_.centre_hz(k), bands_.bin_hz() / 2);
        widths_[k] = static_cast<float>(bands_.bins_in(k));
        bass_slope_[k] = squared(tuning_.bass_hz / hz);
    }
    cues_.guards_voices = true;
}

void VoiceFollower::process(const SpectrumPair& in, std::span<const float> shares,
                            float presence) noexcept {
    measure(in, shares);
    add_to_totals();
    follow_whole(presence);
    follow_bands(presence);
}

void VoiceFollower::reset() noexcept {
    totals_ = {};
    clear(centred_);
    clear(voice_);
    clear(band_peaks_);
    accompaniment_ = own_bass_ = off_centre_ = frames_ = 0;
}

void VoiceFollower::dump(Dump& dump) const {
    dump.write("follower.voice_peak", band_peaks_);
    dump.write_value("follower.accompaniment", accompaniment_);
    dump.write_value("follower.own_bass", own_bass_);
    dump.write_value("follower.off_centre", off_centre_);
    dump.write("follower.in_speaker", cues_.in_speaker);
    dump.write("follower.detail", cues_.detail);
    dump.write("follower.ambience", cues_.ambience);
}

void VoiceFollower::measure(const SpectrumPair& in, std::span<const float> shares) noexcept {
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
}

void VoiceFollower::add_to_totals() noexcept {
    const auto add = [this](float& sum, float value) { sum = forgetting_ * sum + value; };
    add(totals_.mid, dot_product(frame_.mid, widths_, simd_));
    add(totals_.side, dot_product(frame_.side, widths_, simd_));
    add(totals_.voice, dot_product(frame_.voice, widths_, simd_));
    float deep = 0;
    float bass = 0;
    float voice_bass = 0;
    for (std::size_t k = 0; bass_slope_[k] > 1; ++k) {
        deep += bands_.centre_hz(k) < lowest_voice_hz ? frame_.mid[k] : 0;
        bass += frame_.mid[k];
        voice_bass += frame_.voice[k];
    }
    add(totals_.deep, deep);
    add(totals_.bass, bass);
    add(totals_.voice_bass, voice_bass);
}

void VoiceFollower::follow_whole(float presence) noexcept {
    const auto glide = [](float& value, float target, float forgetting) {
        value = target + forgetting * (value - target);
    };
    const float all = totals_.mid + totals_.side + least_power;
    // Diffuse and hard-panned sound has as much power in the side as in the mid signal.
    const float off_centre = lesser(2 * totals_.side / all, 1);
    // Yes or no, as a slight split would put its edge in the lowest bins, where it aliases.
    const bool accompanied = totals_.deep / all + off_centre > tuning_.least_accompaniment;
    glide(accompaniment_, accompanied ? 1 : 0, squared(forgetting_));
    const float bass = squared(std::sqrt(totals_.bass) - presence * std::sqrt(totals_.voice_bass));
    const float masking = tuning_.bass_masking * presence * totals_.voice;
    glide(own_bass_, masking / (masking + bass + least_power), forgetting_);

    frames_ = width_forgetting_ * frames_ + 1;
    off_centre_ += (off_centre - off_centre_) / frames_;
}

void VoiceFollower::follow_bands(float presence) noexcept {
    // From here on `frame_.mid` is the centred part of it.
    vectorised(simd_, [this, least = tuning_.least_centred] {
        const std::size_t bands = bands_.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            frame_.mid[k] -= (1 - least) * frame_.side[k];
        }
    });
    smoother_.process(frame_.mid, frame_.mid);
    smoother_.process(frame_.voice, frame_.voice);

    const float width = rising(off_centre_, tuning_.first_width, tuning_.sure_width);
    const float of_instruments =
        accompaniment_ * (1 - presence) * (1 - width) * std::sqrt(1 / tuning_.instrument_share - 1);
    const float of_bass = accompaniment_ * (1 - own_bass_);
    const float least_detail = width * (tuning_.wide_detail + (1 - tuning_.wide_detail) * presence);
    vectorised(simd_, [=, this, forgetting = forgetting_, release = release_, tuning = tuning_] {
        const std::size_t bands = bands_.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            centred_[k] = forgetting * centred_[k] + frame_.mid[k];
            voice_[k] = forgetting * voice_[k] + frame_.voice[k];
            const float share = voice_[k] / (greater(centred_[k], voice_[k]) + least_power);
            const float peak = greater(share, release * band_peaks_[k]);
            // The phantom's amplitude over the speaker's. It is smooth in frequency, so the split
            // is a short filter that does not alias within a frame.
            const float phantom = of_instruments + of_bass * bass_slope_[k];
            const float detail = tuning.voice_detail * presence * peak;
            band_peaks_[k] = peak;
            cues_.in_speaker[k] = 1 / (1 + squared(phantom));
            cues_.ambience[k] = 1 - tuning.ambience_duck * presence * share;
            cues_.detail[k] = greater(detail, least_detail);
        }
    });
}

}  // namespace upmix
