// HeSuVi files, and SOFA files that were measured on the horizon alone, have nothing for a raised
// speaker. Its interaural time and level are those of the direction at ear level that is as far to
// the side: both lie on one cone of confusion. Height itself is heard in the spectrum, where a
// peak near 8 kHz means "above" to most listeners.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/hrtf/formats.hpp"

namespace upmix {
namespace {

constexpr double overhead_band_hz = 8'000;
constexpr double overhead_band_q = 1.5;
constexpr double overhead_gain_db = 8;  // straight above; it falls with the elevation's sine
constexpr std::size_t overhead_ring_frames = 32;

Direction on_the_same_cone(Direction raised) {
    constexpr float radians = std::numbers::pi_v<float> / 180;
    const float lateral_deg = std::asin(std::sin(raised.azimuth_deg * radians) *
                                        std::cos(raised.elevation_deg * radians)) /
                              radians;
    return {std::abs(raised.azimuth_deg) > 90 ? 180 - lateral_deg : lateral_deg};
}

// Adds a band-passed copy, which makes a peak of `gain_db`.
void raise_overhead_band(std::vector<float>& response, double gain_db, int sample_rate) {
    const double centre = 2 * std::numbers::pi * overhead_band_hz / sample_rate;
    if (centre > 0.9 * std::numbers::pi) {
        return;
    }
    const double half_width = std::sin(centre) / (2 * overhead_band_q);
    const double weight = std::pow(10, gain_db / 20) - 1;
    response.resize(response.size() + overhead_ring_frames);
    double last = 0;
    double before_last = 0;
    for (float& tap : response) {
        const double state =
            (tap + 2 * std::cos(centre) * last - (1 - half_width) * before_last) / (1 + half_width);
        tap += static_cast<float>(weight * half_width * (state - before_last));
        before_last = last;
        last = state;
    }
}

}  // namespace

void add_level_stand_ins(HrirSet& set) {
    const auto side_of = [](float azimuth_deg) {
        return std::sin(azimuth_deg * std::numbers::pi_v<float> / 180);
    };
    for (const float azimuth_deg : set.unmeasured_deg) {
        Hrir stand_in = std::ranges::min(set.directions, {}, [&](const Hrir& hrir) {
            return hrir.elevation_deg != 0
                       ? HUGE_VALF
                       : std::abs(side_of(hrir.azimuth_deg) - side_of(azimuth_deg));
        });
        stand_in.azimuth_deg = azimuth_deg;
        set.directions.push_back(std::move(stand_in));
    }
}

void add_raised_stand_ins(HrirSet& set) {
    const auto nearest_to = [&set](Direction wanted, bool level_only) {
        return std::ranges::min_element(set.directions, {}, [&](const Hrir& hrir) {
            return level_only && hrir.elevation_deg != 0
                       ? HUGE_VALF
                       : angle_between_deg({hrir.azimuth_deg, hrir.elevation_deg}, wanted);
        });
    };
    for (const Direction raised : speaker_directions()) {
        const auto present = nearest_to(raised, false);
        if (raised.elevation_deg == 0 || (present->azimuth_deg == raised.azimuth_deg &&
                                          present->elevation_deg == raised.elevation_deg)) {
            continue;
        }
        Hrir stand_in = *nearest_to(on_the_same_cone(raised), true);
        stand_in.azimuth_deg = raised.azimuth_deg;
        stand_in.elevation_deg = raised.elevation_deg;
        const double gain_db =
            overhead_gain_db * std::sin(raised.elevation_deg * std::numbers::pi / 180);
        raise_overhead_band(stand_in.left, gain_db, set.sample_rate);
        raise_overhead_band(stand_in.right, gain_db, set.sample_rate);
        set.directions.push_back(std::move(stand_in));
    }
}

}  // namespace upmix
