#include "dsp/render/centre_spill.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// The part of centred sound that leaves three speakers equally loud, when the centre plays it.
constexpr float equal_centre_part = sqrt2 - 1;

}  // namespace

CentreSpill::CentreSpill(const Timing& timing, const Layout& layout, const Parameters& parameters,
                         Simd simd, const Tuning& tuning)
    : simd_(simd),
      centre_(layout.channel_of(Speaker::centre).value()),
      moved_(timing.hop),
      amounts_(timing.hop),
      envelope_(timing, tuning) {
    set_parameters(parameters);
}

void CentreSpill::process(Block& speakers) noexcept {
    if (envelope_.rests() && !overloads(speakers)) {
        return;
    }
    find_needs(speakers);
    envelope_.follow(amounts_);
    vectorised(simd_, [&] {
        float* left = speakers[0].data();
        float* right = speakers[1].data();
        float* centre = speakers[centre_].data();
        const std::size_t frames = moved_.size();
#pragma omp simd
        for (std::size_t n = 0; n < frames; ++n) {
            const float spilt = amounts_[n] * moved_[n];
            centre[n] -= spilt;
            left[n] += sqrt_half * spilt;
            right[n] += sqrt_half * spilt;
        }
    });
}

bool CentreSpill::overloads(const Block& speakers) const noexcept {
    return passes_limit(speakers[0], limits_[0], simd_) ||
           passes_limit(speakers[1], limits_[1], simd_) ||
           passes_limit(speakers[centre_], limits_[2], simd_);
}

void CentreSpill::find_needs(const Block& speakers) noexcept {
    vectorised(simd_, [&] {
        const auto need = [](float sample, float change, float limit) {
            const float relief = sample > 0 ? -change : change;
            return relief > 0 ? (std::abs(sample) - limit) / (relief + least_power) : 0;
        };
        const float* left = speakers[0].data();
        const float* right = speakers[1].data();
        const float* centre = speakers[centre_].data();
        const std::array<float, 3> limits = limits_;
        const float part = centre_part_;
        const std::size_t frames = moved_.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t n = 0; n < frames; ++n) {
            const float moved = centre[n] - part * (centre[n] + sqrt_half * (left[n] + right[n]));
            const float of_pair = greater(need(left[n], sqrt_half * moved, limits[0]),
                                          need(right[n], sqrt_half * moved, limits[1]));
            moved_[n] = moved;
            amounts_[n] = clamped(greater(of_pair, need(centre[n], -moved, limits[2])), 0, 1);
        }
    });
}

void CentreSpill::set_parameters(const Parameters& parameters) noexcept {
    const auto limit = [&](Speaker speaker) { return spill_limit(parameters, speaker); };
    limits_ = {limit(Speaker::front_left), limit(Speaker::front_right), limit(Speaker::centre)};
    // It gives the centre speaker no more than the listener allows it.
    centre_part_ = lesser(equal_centre_part, std::sin((1 - parameters.centre.width) * pi / 2));
}

}  // namespace upmix
