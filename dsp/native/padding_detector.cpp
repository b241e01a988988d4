#include "dsp/native/padding_detector.hpp"

#include <utility>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The other channels count as silent 60 dB under the fronts, which lets dither through. It is not
// an absolute level, because the sink's volume comes first.
constexpr float padding_energy_ratio = 1e-6F;

// The fronts' level outlasts a pause, in which dither would otherwise pass for surround.
constexpr float front_memory_ms = 2000;

// The wait outlasts the first two words of a channel check. The fade is slow enough to miss.
constexpr float padding_wait_ms = 2000;
constexpr float padding_fade_ms = 1000;

}  // namespace

PaddingDetector::PaddingDetector(const Timing& timing, Simd simd,
                                 std::shared_ptr<PaddingVerdict> shared) noexcept
    : simd_(simd),
      shared_(std::move(shared)),
      hop_ms_(timing.hop_ms()),
      forgetting_(forgetting_factor(hop_ms_, front_memory_ms)) {}

Glide PaddingDetector::process(const Block& input) noexcept {
    float fronts = 0;
    float others = 0;
    for (std::size_t channel = 0; channel < input.channels(); ++channel) {
        (channel < 2 ? fronts : others) += dot_product(input[channel], input[channel], simd_);
    }
    front_energy_ = greater(fronts, forgetting_ * front_energy_);

    // Silence in all channels is no evidence either way.
    if (others > padding_energy_ratio * front_energy_) {
        padded_ms_ = 0;
    } else if (share_ > 0 || fronts > padding_energy_ratio * front_energy_) {
        padded_ms_ = lesser(padded_ms_ + hop_ms_, padding_wait_ms + padding_fade_ms);
    }
    const float from = share_;
    share_ = greater(padded_ms_ - padding_wait_ms, 0) / padding_fade_ms;
    if (shared_) {
        shared_->padded = share_ > 0;
    }
    return {from, share_};
}

void PaddingDetector::resume() noexcept {
    front_energy_ = 0;
    if (std::exchange(fresh_, false)) {
        const bool padded = shared_ && shared_->padded;
        padded_ms_ = padded ? padding_wait_ms + padding_fade_ms : 0;
        share_ = padded ? 1 : 0;
    }
}

}  // namespace upmix
