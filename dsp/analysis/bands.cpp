#include "dsp/analysis/bands.hpp"

#include <algorithm>
#include <cmath>

namespace upmix {
namespace {

/// Here a group of `normal` latency is about half an auditory band. Lower saves time, and lets the
/// upper partials of two instruments share a band.
constexpr float grouped_from_hz = 6000.0F;

}  // namespace

std::size_t bins_below(float hz, const Timing& timing) noexcept {
    const auto vectors = static_cast<std::size_t>(std::ceil(hz / timing.bin_hz() / widest_vector));
    return std::min(timing.hop, vectors * widest_vector);
}

// A hop is whole slots, and a slot whole groups.
Bands::Bands(const Timing& timing) noexcept
    : bin_hz_(timing.bin_hz()),
      singles_(bins_below(grouped_from_hz, timing)),
      groups_((timing.hop - singles_) / group_bins) {}

float Bands::centre_hz(std::size_t band) const noexcept {
    const std::size_t first = band < singles_ ? band : singles_ + (band - singles_) * group_bins;
    return (static_cast<float>(first) + static_cast<float>(bins_in(band) - 1) / 2) * bin_hz_;
}

}  // namespace upmix
