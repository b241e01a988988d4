#include "dsp/native/multichannel_ratio.hpp"

#include <utility>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// The past may outweigh the present frame by 15 dB at most, so that a quiet passage is not judged
// by the loud one before it.
constexpr float ratio_past_over_present = 30;

}  // namespace

MultichannelRatio::MultichannelRatio(const Timing& timing, std::vector<Mix> signals, Mix downmix,
                                     Simd simd)
    : simd_(simd),
      hop_ms_(timing.hop_ms()),
      mixes_(std::move(signals)),
      mixed_(timing.bins()),
      present_(mixes_.size() + 1, timing.bins() + 2),
      powers_(mixes_.size() + 1, timing.bins()),
      ratio_(timing.bins()) {
    mixes_.push_back(std::move(downmix));
}

std::span<const float> MultichannelRatio::process(const ChannelSpectra& spectra, float time_ms,
                                                  float exponent) noexcept {
    float energy = 0;
    for (std::size_t i = 0; i < mixes_.size(); ++i) {
        measure(spectra, mixes_[i], present_[i].subspan(1, ratio_.size()));
        energy +=
            dot_product(mixed_.re, mixed_.re, simd_) + dot_product(mixed_.im, mixed_.im, simd_);
    }
    const float steady = retention(hop_ms_, time_ms);
    const float allowed = ratio_past_over_present * energy / (1 - steady);
    const float kept = lesser(steady, allowed / (past_energy_ + least_power));
    past_energy_ = kept * past_energy_ + energy;
    vectorised(simd_, [&] {
        integrate(kept);
        divide(exponent);
    });
    return ratio_;
}

void MultichannelRatio::measure(const ChannelSpectra& spectra, const Mix& mix,
                                std::span<float> power) noexcept {
    mixed_.clear();
    for (const Route& route : mix) {
        spectra.add_to(mixed_, route, simd_);
    }
    vectorised(simd_, [&] {
        const float* re = mixed_.re.data();
        const float* im = mixed_.im.data();
#pragma omp simd
        for (std::size_t k = 0; k < power.size(); ++k) {
            power[k] = re[k] * re[k] + im[k] * im[k];
        }
    });
}

void MultichannelRatio::integrate(float kept) noexcept {
    for (std::size_t i = 0; i < mixes_.size(); ++i) {
        const float* present = present_[i].data();
        const std::span<float> power = powers_[i];
#pragma omp simd
        for (std::size_t k = 0; k < power.size(); ++k) {
            power[k] = kept * power[k] + present[k] + 2 * present[k + 1] + present[k + 2];
        }
    }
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

void MultichannelRatio::reset() noexcept {
    powers_.clear();
    past_energy_ = 0;
}

}  // namespace upmix
