#include "dsp/bed.hpp"

#include <functional>
#include <numeric>

namespace upmix {
namespace {

std::size_t channels_in(std::span<const Layout* const> layouts) noexcept {
    return std::transform_reduce(layouts.begin(), layouts.end(), std::size_t{0}, std::plus(),
                                 std::mem_fn(&Layout::size));
}

}  // namespace

Bed::Bed(const Timing& timing, const Plan& plan, Simd simd)
    : speakers(plan.bed->size(), timing.hop, simd),
      virtual_speakers(channels_in(plan.virtual_speakers), timing.hop, simd),
      bass(1, timing.hop, simd) {}

void Bed::restart() noexcept {
    speakers.restart();
    virtual_speakers.restart();
    bass.restart();
}

}  // namespace upmix
