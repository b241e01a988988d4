#include "dsp/transients/spectral_predictor.hpp"

#include <algorithm>
#include <array>

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

constexpr std::array both_sides{&SpectrumPair::left, &SpectrumPair::right};
constexpr float rounding_error_power = 1e-7F;

}  // namespace

SpectralPredictor::SpectralPredictor(std::size_t bins, std::size_t most_frames,
                                     std::size_t most_order, Simd simd)
    : simd_(simd),
      forward_(most_frames, SpectrumPair(bins)),
      backward_(forward_),
      reflections_(most_order, Spectrum(bins)),
      state_(most_order + 1, SpectrumPair(bins)),
      power_(bins),
      floor_(bins) {}

void SpectralPredictor::learn(const SpectrumPair& frame) noexcept {
    forward_[frames_] = backward_[frames_] = frame;
    ++frames_;
}

void SpectralPredictor::fit() noexcept {
    order_ = std::min(reflections_.size(), (frames_ + 1) / 3);
    std::ranges::fill(floor_, least_power);
    vectorised(simd_, [&] {
        for (std::size_t stage = 0; stage < order_; ++stage) {
            if (stage > 0) {
                advance_errors(stage - 1);
            }
            state_[stage] = backward_[frames_ - 1];
            fit_stage(stage);
        }
    });
}

// Dividing by the mean power of both errors keeps the reflection under 1, so the lattice is stable.
void SpectralPredictor::fit_stage(std::size_t stage) noexcept {
    const std::size_t bins = power_.size();
    reflections_[stage].clear();
    clear(power_);
    const Split<float> cross = reflections_[stage].split();
    float* power = power_.data();
    for (std::size_t n = stage + 1; n < frames_; ++n) {
        for (const auto side : both_sides) {
            const Split<float> forward = (forward_[n].*side).split();
            const Split<float> backward = (backward_[n - 1].*side).split();
            UPMIX_INDEPENDENT_ITERATIONS
            for (std::size_t k = 0; k < bins; ++k) {
                power[k] += forward[k].power() + backward[k].power();
                cross.set(k, cross[k] + forward[k] * backward[k].conjugate());
            }
        }
    }
    float* floor = floor_.data();
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t k = 0; k < bins; ++k) {
        floor[k] = greater(floor[k], rounding_error_power * power[k]);
        cross.set(k, cross[k] * (-2 / (power[k] + floor[k])));
    }
}

void SpectralPredictor::advance_errors(std::size_t stage) noexcept {
    const std::size_t bins = power_.size();
    const Split<float> reflection = reflections_[stage].split();
    for (std::size_t n = frames_ - 1; n > stage; --n) {
        for (const auto side : both_sides) {
            const Split<float> forward = (forward_[n].*side).split();
            const Split<float> backward = (backward_[n].*side).split();
            const Split<float> earlier = (backward_[n - 1].*side).split();
            UPMIX_INDEPENDENT_ITERATIONS
            for (std::size_t k = 0; k < bins; ++k) {
                backward.set(k, earlier[k] + reflection[k].conjugate() * forward[k]);
                forward.set(k, forward[k] + reflection[k] * earlier[k]);
            }
        }
    }
}

// The lattice runs backwards from a final error of zero.
void SpectralPredictor::predict(SpectrumPair& next) noexcept {
    next.clear();
    vectorised(simd_, [&] {
        const std::size_t bins = power_.size();
        for (std::size_t stage = order_; stage-- > 0;) {
            const Split<float> reflection = reflections_[stage].split();
            for (const auto side : both_sides) {
                const Split<float> forward = (next.*side).split();
                const Split<float> entering = (state_[stage].*side).split();
                const Split<float> leaving = (state_[stage + 1].*side).split();
                UPMIX_INDEPENDENT_ITERATIONS
                for (std::size_t k = 0; k < bins; ++k) {
                    forward.set(k, forward[k] - reflection[k] * entering[k]);
                    leaving.set(k, entering[k] + reflection[k].conjugate() * forward[k]);
                }
            }
        }
    });
    state_.front() = next;
}

}  // namespace upmix
