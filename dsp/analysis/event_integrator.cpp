#include "dsp/analysis/event_integrator.hpp"

#include "dsp/core/fast_math.hpp"

namespace upmix {
namespace {

/// The leap in power that halves the memory. Lower follows onsets sooner and flutters more.
constexpr float event_rise = 16.0F;
/// The drop that does so. Lower lets go of an ended note sooner, which frees its reverb.
constexpr float event_fall = 20.0F;

}  // namespace

EventIntegrator::EventIntegrator(std::size_t bands, Simd simd)
    : simd_(simd), sums_(bands), frames_(bands), kept_(bands) {}

void EventIntegrator::add(const StereoPowers& frame, float retention) noexcept {
    vectorised(simd_, [this, &frame, retention] {
        const std::size_t bands = frames_.size();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            const float change = frame.sum[k] * frames_[k] / (sums_.sum[k] + least_power);
            const float x = squared(lesser(change, 1e6F));
            // retention / (1 + (change / rise)^2 + (fall * change)^-2), with one division.
            const float keep =
                retention * x / (x + squared(x * (1 / event_rise)) + 1 / squared(event_fall));
            kept_[k] = keep;
            frames_[k] = keep * frames_[k] + 1;
            sums_.sum[k] = keep * sums_.sum[k] + frame.sum[k];
            sums_.difference[k] = keep * sums_.difference[k] + frame.difference[k];
            sums_.cross[k] = keep * sums_.cross[k] + frame.cross[k];
        }
    });
}

void EventIntegrator::add_also(std::span<const float> frame, std::span<float> sum) const noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = kept_.size();
#pragma omp simd
        for (std::size_t k = 0; k < bands; ++k) {
            sum[k] = kept_[k] * sum[k] + frame[k];
        }
    });
}

void EventIntegrator::reset() noexcept {
    sums_.clear();
    clear(frames_);
}

}  // namespace upmix
