#include "dsp/stretch/attack_separator.hpp"

#include <algorithm>
#include <cmath>

namespace upmix {
namespace {

constexpr std::size_t load_frames = 4096;

// Keeps the powers of spectra finite, and a NaN from spreading over a frame.
float within_reason(float sample) noexcept {
    constexpr float most = 16;  // 24 dB over full scale
    constexpr float least = 1e-12F;
    return std::isfinite(sample) && std::abs(sample) > least ? std::clamp(sample, -most, most) : 0;
}

}  // namespace

AttackSeparator::AttackSeparator(AudioSource& source, int sample_rate, FrameIndex history,
                                 float noise_share)
    : source_(source),
      detector_(sample_rate, source.channels()),
      remover_(sample_rate, source.channels(), noise_share),
      tape_(source.channels(), -history - reach()),
      block_(source.channels(), load_frames) {}

std::vector<Attack> AttackSeparator::advance_to(FrameIndex frame) {
    // An attack that is removed must be clear of the search, and know its successor.
    const FrameIndex last_onset = frame + remover_.context();
    while (detector_.searched() < last_onset + reach()) {
        load_to(detector_.needed());
        const std::optional<AttackRegion> region = detector_.step(tape_);
        // The cut at the stream's end is no attack.
        if (region && (!length_ || region->end < *length_)) {
            found_.push_back(*region);
        }
    }
    std::vector<Attack> attacks;
    while (!found_.empty() && found_.front().onset < last_onset) {
        const AttackRegion region = found_.front();
        found_.pop_front();
        const FrameIndex next_onset = found_.empty() ? detector_.searched() : found_.front().onset;
        attacks.push_back(remover_.remove(tape_, region, next_onset));
    }
    return attacks;
}

void AttackSeparator::load_to(FrameIndex frame) {
    while (!length_ && loaded_ < frame) {
        const auto frames = static_cast<FrameIndex>(source_.read(block_));
        for (std::size_t channel = 0; channel < tape_.channels(); ++channel) {
            std::ranges::transform(block_[channel].first(frames),
                                   tape_.at(channel, loaded_, frames).begin(), within_reason);
        }
        loaded_ += frames;
        if (frames == 0) {
            length_ = loaded_;
        }
    }
}

}  // namespace upmix
