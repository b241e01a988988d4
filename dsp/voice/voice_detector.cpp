#include "dsp/voice/voice_detector.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

/// Far above any audio, and far enough under the range of a float for the model's sums.
constexpr float greatest_frame_power = 1e30F;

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
    if (hop_ > model_hop_) {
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

        // A long frame of the STFT weighs the model's by its window's power at their middles.
        float weight = 1;
        float next_weight = 0;
        if (hop_ > model_hop_) {
            const std::size_t to_end = hop_ - own.taken + own.waiting + model_hop_;
            const float hops_past_middle =
                1 - static_cast<float>(to_end) / static_cast<float>(hop_);
            weight = squared(std::cos(std::numbers::pi_v<float> / 2 * hops_past_middle));
            next_weight = hops_past_middle > 0 ? 1 - weight : 0;
        }
        own.regridder.add(band_shares_, frame_.power, weight, next_weight);
    }
}

void VoiceDetector::judge(const Spectrum& left, const Spectrum& right) noexcept {
    frame_.measure(left, right, simd_);
    const auto sum = [](const voice::PerBand& x) { return std::reduce(x.begin(), x.end()); };
    // One frame that is not audio would stay in the model's memory for ever.
    if (!(sum(frame_.power.mid) + sum(frame_.power.side) < greatest_frame_power)) {
        frame_ = {};
    }
    Track& track = tracks_[turn_];
    turn_ = (turn_ + 1) % tracks_.size();
    track.network.process(track.features.process(frame_), band_shares_);
}

void VoiceDetector::reset() noexcept {
    std::ranges::fill(tracks_, Track(*weights_, simd_));
    turn_ = 0;
    shares_.clear();
    if (own_) {
        own_->history.clear();
        own_->regridder.reset();
        own_->waiting = own_->taken = 0;
    }
}

}  // namespace upmix
