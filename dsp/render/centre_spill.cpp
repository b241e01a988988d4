#include "dsp/render/centre_spill.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Keeps rounding errors from waking the limiter.
constexpr float spill_margin = 0.999F;
/// The part of centred sound that leaves three speakers equally loud, when the centre plays it.
constexpr float equal_centre_part = sqrt2 - 1;

}  // namespace

CentreSpill::CentreSpill(const Timing& timing, const Layout& layout, const Parameters& parameters,
                         Simd simd, const Tuning& tuning)
    : simd_(simd),
      centre_(layout.channel_of(Speaker::centre).value()),
      attack_step_(1 / static_cast<float>(timing.frames(tuning.spill.attack_ms))),
      release_step_(1 / static_cast<float>(timing.frames(tuning.spill.release_ms))),
      hold_frames_(timing.frames(tuning.spill.hold_ms)),
      moved_(timing.hop),
      amounts_(timing.hop) {
    set_parameters(parameters);
}

void CentreSpill::process(Block& speakers) noexcept {
    if (amount_ == 0 && !overloads(speakers)) {
        return;
    }
    find_needs(speakers);
    follow_needs();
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
    int over = 0;
    vectorised(simd_, [&] {
        const auto passes = [](std::span<const float> samples, float limit) {
            int any = 0;
            for (const float sample : samples) {
                any |= std::abs(sample) > limit ? -1 : 0;
            }
            return any;
        };
        over = passes(speakers[0], limits_[0]) | passes(speakers[1], limits_[1]) |
               passes(speakers[centre_], limits_[2]);
    });
    return over != 0;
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

// The gentlest envelope over the needs that starts where the last hop ended.
void CentreSpill::follow_needs() noexcept {
    float slope = attack_step_;
    float ahead = 0;
    for (std::size_t n = amounts_.size(); n-- > 0;) {
        if (amounts_[n] > amount_) {
            slope = greater(slope, (amounts_[n] - amount_) / static_cast<float>(n + 1));
        }
        amounts_[n] = ahead = greater(amounts_[n], ahead - attack_step_);
    }
    for (float& needed : amounts_) {
        if (needed > 0 && needed >= amount_ - release_step_) {
            amount_ = lesser(greater(needed, amount_), amount_ + slope);
            hold_left_ = hold_frames_;
        } else if (hold_left_ > 0) {
            --hold_left_;
        } else {
            amount_ = greater(amount_ - release_step_, 0);
        }
        needed = amount_;
    }
}

void CentreSpill::set_parameters(const Parameters& parameters) noexcept {
    const auto limit = [&](Speaker speaker) {
        return spill_margin * db_to_gain(parameters.output.ceiling_db - parameters.output.gain_db -
                                         parameters.speakers[index(speaker)].trim_db);
    };
    limits_ = {limit(Speaker::front_left), limit(Speaker::front_right), limit(Speaker::centre)};
    // It gives the centre speaker no more than the listener allows it.
    centre_part_ = lesser(equal_centre_part, std::sin((1 - parameters.centre.width) * pi / 2));
}

void CentreSpill::reset() noexcept {
    amount_ = 0;
    hold_left_ = 0;
}

}  // namespace upmix
