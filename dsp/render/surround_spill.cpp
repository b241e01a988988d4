#include "dsp/render/surround_spill.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// An overload of more than 6 dB is the listener's own gain, and is left to the limiter.
constexpr float largest_surround_spill = 0.5F;

}  // namespace

SurroundSpill::SurroundSpill(const Timing& timing, const Layout& layout,
                             const Parameters& parameters, Simd simd, const Tuning& tuning)
    : simd_(simd),
      layout_(&layout),
      limits_(layout.size()),
      amounts_(timing.hop),
      envelope_(timing, tuning) {
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        const Zone zone = layout.channels[channel].zone();
        if (zone == Zone::surround || zone == Zone::top) {
            channels_.push_back(channel);
        }
    }
    set_parameters(parameters);
}

void SurroundSpill::process(Block& speakers) noexcept {
    if (envelope_.rests() && !overloads(speakers)) {
        return;
    }
    find_needs(speakers);
    envelope_.follow(amounts_);
    for (const std::size_t channel : channels_) {
        const float azimuth_deg = layout_->channels[channel].azimuth_deg;
        const bool median = std::abs(azimuth_deg) == 180;
        const float to_left = median ? 0.5F : azimuth_deg > 0 ? sqrt_half : 0;
        const float to_right = median ? 0.5F : sqrt_half - to_left;
        vectorised(simd_, [&] {
            float* left = speakers[0].data();
            float* right = speakers[1].data();
            const std::span<float> own = speakers[channel];
#pragma omp simd
            for (std::size_t n = 0; n < own.size(); ++n) {
                const float spilt = amounts_[n] * own[n];
                own[n] -= spilt;
                left[n] += to_left * spilt;
                right[n] += to_right * spilt;
            }
        });
    }
}

bool SurroundSpill::overloads(const Block& speakers) const noexcept {
    return std::ranges::any_of(channels_, [&](std::size_t channel) {
        return passes_limit(speakers[channel], limits_[channel], simd_);
    });
}

void SurroundSpill::find_needs(const Block& speakers) noexcept {
    clear(amounts_);
    for (const std::size_t channel : channels_) {
        vectorised(simd_, [&] {
            const std::span<const float> own = speakers[channel];
            const float limit = limits_[channel];
#pragma omp simd
            for (std::size_t n = 0; n < own.size(); ++n) {
                const float need = 1 - limit / greater(std::abs(own[n]), limit);
                amounts_[n] = greater(amounts_[n], lesser(need, largest_surround_spill));
            }
        });
    }
}

void SurroundSpill::set_parameters(const Parameters& parameters) noexcept {
    for (const std::size_t channel : channels_) {
        limits_[channel] = spill_limit(parameters, layout_->channels[channel].speaker);
    }
}

}  // namespace upmix
