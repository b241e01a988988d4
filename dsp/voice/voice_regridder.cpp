#include "dsp/voice/voice_regridder.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"

namespace upmix::voice {

Regridder::Regridder(std::size_t model_hop, std::size_t hop) {
    const double step = static_cast<double>(model_hop) / static_cast<double>(hop);
    // A triangle as wide as the coarser of the two kinds of bin.
    const double reach = std::max(step, 1.0);
    for (std::size_t bin = 0; bin <= hop; ++bin) {
        const double centre = static_cast<double>(bin) * step;
        if (centre > heard_bins) {
            break;
        }
        double model_bin = std::max(std::round(centre) - 1, 0.0);
        for (Tap& tap : taps_.emplace_back()) {
            tap.band = static_cast<std::uint32_t>(band_of(static_cast<std::size_t>(model_bin)));
            tap.weight =
                static_cast<float>(std::max(1 - std::abs(model_bin - centre) / reach, 0.0));
            ++model_bin;
        }
    }
}

void Regridder::add(const MidSide& shares, const MidSide& power, float weight,
                    float next_weight) noexcept {
    const auto add_to = [&](Sums& sums, float gain) {
#pragma omp simd
        for (std::size_t band = 0; band < band_count; ++band) {
            const float mid = gain * power.mid[band];
            const float side = gain * power.side[band];
            sums.all.mid[band] += mid;
            sums.all.side[band] += side;
            sums.voice.mid[band] += mid * shares.mid[band];
            sums.voice.side[band] += side * shares.side[band];
        }
    };
    add_to(present_, weight);
    add_to(next_, next_weight);
}

void Regridder::finish(std::span<float> mid, std::span<float> side) noexcept {
    write(present_.voice.mid, present_.all.mid, mid);
    write(present_.voice.side, present_.all.side, side);
    present_ = next_;
    next_ = {};
}

void Regridder::write(const PerBand& voice, const PerBand& all,
                      std::span<float> shares) const noexcept {
    for (std::size_t bin = 0; bin < taps_.size(); ++bin) {
        float part = 0;
        float whole = least_power;
        for (const Tap& tap : taps_[bin]) {
            part += tap.weight * voice[tap.band];
            whole += tap.weight * all[tap.band];
        }
        shares[bin] = part / whole;
    }
    const float last = shares[taps_.size() - 1];
    std::ranges::fill(shares.subspan(taps_.size()), last);
}

}  // namespace upmix::voice
