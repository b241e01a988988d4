#include "dsp/native/multichannel_ratio.hpp"

#include <utility>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// So that a quiet passage is not judged by the loud one before it.
constexpr AuditoryEvents ratio_events{.rise = AuditoryEvents::never, .fall = 30};

}  // namespace

MultichannelRatio::MultichannelRatio(const Timing& timing, std::vector<MixingVector> signals,
                                     MixingVector downmix, Simd simd)
    : simd_(simd),
      hop_ms_(timing.hop_ms()),
      mixes_(std::move(signals)),
      mixed_(timing.bins()),
      padded_(timing.bins() + 2),
      present_(mixes_.size() + 2, timing.bins()),
      powers_(present_),
      integrator_(timing.bins(), ratio_events, simd),
      ratio_(timing.bins()) {
    mixes_.push_back(std::move(downmix));
}

std::span<const float> MultichannelRatio::process(const ChannelSpectra& spectra, float time_ms,
                                                  float exponent) noexcept {
    const std::size_t all = mixes_.size();
    clear(present_[all]);
    for (std::size_t i = 0; i < all; ++i) {
        measure(spectra, mixes_[i], present_[i]);
        add_scaled(present_[all], present_[i], Glide::steady(1), simd_);
    }
    integrator_.add_power(present_[all], powers_[all], forgetting_factor(hop_ms_, time_ms));
    for (std::size_t i = 0; i < all; ++i) {
        integrator_.add(present_[i], powers_[i]);
    }
    vectorised(simd_, [&] { divide(exponent); });
    return ratio_;
}

void MultichannelRatio::measure(const ChannelSpectra& spectra, const MixingVector& mix,
                                std::span<float> power) noexcept {
    mixed_.clear();
    for (const Route& route : mix) {
        spectra.add_to(mixed_, route, simd_);
    }
    vectorised(simd_, [&] {
        const float* re = mixed_.re.data();
        const float* im = mixed_.im.data();
        float* padded = padded_.data();
#pragma omp simd
        for (std::size_t k = 0; k < power.size(); ++k) {
            padded[k + 1] = re[k] * re[k] + im[k] * im[k];
        }
#pragma omp simd
        for (std::size_t k = 0; k < power.size(); ++k) {
            power[k] = padded[k] + 2 * padded[k + 1] + padded[k + 2];
        }
    });
}

void MultichannelRatio::divide(float exponent) noexcept {
    const std::span<float> ratio = ratio_;
    const std::size_t signals = mixes_.size() - 1;
    const float* downmix = powers_[signals].data();
    clear(ratio);
    for (std::size_t i = 0; i < signals; ++i) {
        const float* signal = powers_[i].data();
#pragma omp simd
        for (std::size_t k = 0; k < ratio.size(); ++k) {
            ratio[k] += fast_pow((signal[k] + least_power) / (downmix[k] + least_power), exponent);
        }
    }
    const float root = 1 / (2 * exponent - 1);
    for (float& value : ratio) {
        value = fast_pow(value, root);
    }
}

}  // namespace upmix
