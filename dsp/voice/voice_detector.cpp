#include "dsp/voice/voice_detector.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

/// Far above any audio, and far enough under the range of a float for the model's sums.
constexpr float greatest_frame_power = 1e30F;

/// Over about half a second of the model's frames.
constexpr float polarity_forgetting = 0.98F;
/// The side's power over the mid's. Diffuse and hard-panned sound have 1.
constexpr float inverted_entry_ratio = 2.5F;
constexpr float inverted_exit_ratio = 1.25F;

/// The voice's share of the amplitude above the bass, as far as its power has changed since the
/// frame `before`. No voice stands as still as a tone can.
float moving_share(const voice::PerBand& shares, const voice::PerBand& power,
                   const voice::PerBand& before, Simd simd) noexcept {
    constexpr std::size_t bass_bands = 3;  // up to about 120 Hz
    constexpr float least_change = 0.2F;   // at which it counts wholly
    float share = 0;
    vectorised(simd, [&] {
        float part = 0;
        float change = 0;
        float whole = least_power;
#pragma omp simd reduction(+ : part, change, whole)
        for (std::size_t band = bass_bands; band < voice::band_count; ++band) {
            part += squared(shares[band]) * power[band];
            change += squared(shares[band]) * std::abs(power[band] - before[band]);
            whole += power[band];
        }
        share = std::sqrt(lesser(part, change / least_change) / whole);
    });
    return share;
}

std::size_t voice_model_hop(const Timing& timing) {
    const std::size_t normal = Timing::choose(timing.sample_rate, Latency::normal).hop;
    return timing.hop < normal ? 2 * timing.hop : normal;
}

}  // namespace

VoiceDetector::OwnFrames::OwnFrames(std::size_t model_hop, std::size_t hop, Simd simd)
    : history(2, 2 * model_hop + hop),
      analyser(model_hop, simd),
      spectra(model_hop + 1),
      regridder(model_hop, hop) {}

VoiceDetector::VoiceDetector(const Timing& timing, Simd simd)
    : simd_(simd),
      hop_(timing.hop),
      model_hop_(voice_model_hop(timing)),
      weights_(&voice::Weights::built_in()),
      tracks_(hop_ < model_hop_ ? 2 : 1, Track(*weights_, simd)),
      shares_(2, timing.bins()) {
    if (model_hop_ != hop_) {
        own_.emplace(model_hop_, hop_, simd);
    }
}

void VoiceDetector::process(std::span<const float> left, std::span<const float> right,
                            const SpectrumPair& spectra) noexcept {
    if (own_) {
        follow_samples(left, right);
    } else {
        follow_stft(spectra.left, spectra.right);
    }
}

void VoiceDetector::process(std::span<const float> mono, const Spectrum& spectrum) noexcept {
    if (own_) {
        follow_samples(mono, mono);
    } else {
        follow_stft(spectrum, spectrum);
    }
}

void VoiceDetector::preview(std::span<const float> left, std::span<const float> right) noexcept {
    if (looks_ahead()) {
        take_samples(left, right);
    }
}

void VoiceDetector::follow_stft(const Spectrum& left, const Spectrum& right) noexcept {
    judge(left, right);
    voice::spread(band_shares_.mid, shares_[0], simd_);
    voice::spread(band_shares_.side, shares_[1], simd_);
}

void VoiceDetector::follow_samples(std::span<const float> left,
                                   std::span<const float> right) noexcept {
    take_samples(left, right);
    own_->taken = 0;
    own_->regridder.finish(shares_[0], shares_[1]);
}

void VoiceDetector::take_samples(std::span<const float> left,
                                 std::span<const float> right) noexcept {
    OwnFrames& own = *own_;
    slide(own.history[0], left.subspan(own.taken));
    slide(own.history[1], right.subspan(own.taken));
    own.waiting += left.size() - own.taken;
    own.taken = left.size();
    const std::size_t step = std::min(hop_, model_hop_);
    while (own.waiting >= step) {
        own.waiting -= step;
        const std::size_t start = hop_ - own.waiting;
        own.analyser.transform(own.history[0].subspan(start), own.history[1].subspan(start),
                               own.spectra);
        judge(own.spectra.left, own.spectra.right);
        if (looks_ahead()) {
            add_to_long_frame();
        } else {
            own.regridder.add(band_shares_, frame_.power, 1, 0);
        }
    }
}

// A long frame of the STFT weighs the model's by its window's power at their middles.
void VoiceDetector::add_to_long_frame() noexcept {
    OwnFrames& own = *own_;
    const std::size_t to_end = hop_ - own.taken + own.waiting + 2 * model_hop_;
    const float hops_past_middle = 1 - static_cast<float>(to_end) / static_cast<float>(hop_);
    const float weight = squared(std::cos(std::numbers::pi_v<float> / 2 * hops_past_middle));
    own.regridder.add(band_shares_, own.earlier_power, weight,
                      hops_past_middle > 0 ? 1 - weight : 0);
    own.earlier_power = frame_.power;
}

void VoiceDetector::judge(const Spectrum& left, const Spectrum& right) noexcept {
    frame_.measure(left, right, inverted_ ? -1 : 1, simd_);
    const auto sum = [](const voice::PerBand& x) { return std::reduce(x.begin(), x.end()); };
    float mid = sum(frame_.power.mid);
    float side = sum(frame_.power.side);
    // One frame that is not audio would stay in the model's memory for ever.
    if (!(mid + side < greatest_frame_power)) {
        frame_ = {};
        mid = side = 0;
    }
    Track& track = tracks_[turn_];
    turn_ = (turn_ + 1) % tracks_.size();
    const voice::Features& features = track.features.process(frame_);
    if (looks_ahead()) {
        activity_ = track.network.process_late(own_->earlier_features, features, band_shares_);
        own_->earlier_features = features;
    } else {
        activity_ = track.network.process(features, band_shares_);
    }
    evidence_ = activity_ * moving_share(band_shares_.mid, frame_.power.mid, last_power_, simd_);
    last_power_ = frame_.power.mid;
    if (inverted_) {
        std::swap(band_shares_.mid, band_shares_.side);
        std::swap(frame_.power.mid, frame_.power.side);
        std::swap(mid, side);
    }
    follow_polarity(mid, side);
}

void VoiceDetector::follow_polarity(float mid, float side) noexcept {
    mid_power_ = polarity_forgetting * mid_power_ + mid;
    side_power_ = polarity_forgetting * side_power_ + side;
    inverted_ = side_power_ > (inverted_ ? inverted_exit_ratio : inverted_entry_ratio) * mid_power_;
}

void VoiceDetector::reset() noexcept {
    std::ranges::fill(tracks_, Track(*weights_, simd_));
    turn_ = 0;
    mid_power_ = side_power_ = activity_ = evidence_ = 0;
    inverted_ = false;
    last_power_ = {};
    shares_.clear();
    if (own_) {
        own_->history.clear();
        own_->regridder.reset();
        own_->earlier_features = {};
        own_->earlier_power = {};
        own_->waiting = own_->taken = 0;
    }
}

}  // namespace upmix
