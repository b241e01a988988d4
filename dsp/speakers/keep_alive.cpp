#include "dsp/speakers/keep_alive.hpp"

#include <cmath>

#include "dsp/core/ramp.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

constexpr float keep_alive_period_ms = 100;

// -84 dBFS, or two steps of a 16-bit link, so that rounding does not turn it back into silence.
constexpr float keep_alive_amplitude = 2.0F / 32'768;

}  // namespace

KeepAlive::KeepAlive(const Timing& timing, Simd simd)
    : simd_(simd), cycle_((timing.frames(keep_alive_period_ms) / timing.hop + 1) * timing.hop) {
    for (std::size_t n = 0; n < cycle_.size(); ++n) {
        const float cycles = static_cast<float>(n) / static_cast<float>(cycle_.size());
        cycle_[n] = keep_alive_amplitude * std::sin(2 * pi * cycles);
    }
}

void KeepAlive::process(Block& speakers) noexcept {
    const std::span<const float> tone = std::span(cycle_).subspan(position_, speakers.frames());
    for (std::size_t channel = 0; channel < speakers.channels(); ++channel) {
        add_scaled(speakers[channel], tone, Glide::steady(1), simd_);
    }
    position_ = (position_ + tone.size()) % cycle_.size();
}

}  // namespace upmix
