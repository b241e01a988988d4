// A mix of two responses that start at different times is a comb, and a mix of two rooms' tails is
// quieter than either. So a direction between two measurements takes the nearer one whole. Each ear
// of it is then filtered to the spectrum, and delayed to the onset, that lie between the two.

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/core/units.hpp"
#include "dsp/headphones/ear_filters.hpp"
#include "dsp/headphones/timbre.hpp"
#include "engine/hrtf/formats.hpp"

namespace upmix {
namespace {

/// For the filter to ring in. It follows nothing narrower than a quarter of an octave.
constexpr float interpolation_ring_ms = 3;

/// How far to the side a direction is, in proportion to its interaural time on a round head.
float laterality(float azimuth_deg) noexcept {
    const float sine = std::sin(azimuth_deg * pi / 180);
    return std::asin(sine) + sine;
}

/// From 0 at the measurement before the speaker to 1 at the one after it.
float way_through(const HorizonGap& gap) noexcept {
    const float before = laterality(gap.before_deg);
    const float after = laterality(gap.after_deg);
    const float own = laterality(gap.speaker_deg);
    if ((own - before) * (after - own) > 0) {
        return (own - before) / (after - before);
    }
    const float from_before_deg = angle_between_deg({gap.before_deg}, {gap.speaker_deg});
    return from_before_deg /
           (from_before_deg + angle_between_deg({gap.speaker_deg}, {gap.after_deg}));
}

/// `near`, moved `share` of the way to `far`.
std::vector<float> moved_towards(const std::vector<float>& near, const std::vector<float>& far,
                                 float share, const Timing& timing) {
    const std::size_t ring = timing.frames(interpolation_ring_ms);
    DesignGrid grid = DesignGrid::for_filter(timing, std::max(near.size(), far.size()) + ring);
    std::vector<float> gains = smoothed_power({far, far}, grid);
    std::ranges::transform(
        gains, smoothed_power({near, near}, grid), gains.begin(),
        [share](float to, float from) { return std::pow(to / from, share / 2); });
    FrequencyResponse bins = grid.fft.frequency_response(near);
    std::ranges::transform(bins, grid.fft.minimum_phase(gains), bins.begin(), std::multiplies());
    std::vector<float> taps = grid.fft.impulse_response(bins);
    truncate_with_fade(taps, near.size() + ring, ring);

    const long delay = std::lround(
        share * (static_cast<float>(onset_of(far)) - static_cast<float>(onset_of(near))));
    taps.insert(taps.begin(), std::max(delay, 0L), 0.0F);
    return {taps.begin() + std::max(-delay, 0L), taps.end()};
}

}  // namespace

void add_interpolated(HrirSet& set, std::span<const HorizonGap> gaps) {
    std::vector<Hrir> added;
    for (const HorizonGap& gap : gaps) {
        const Timing timing = Timing::choose(set.sample_rate, Latency::normal);
        const float way = way_through(gap);
        const Hrir& near =
            nearest_hrir(set.directions, {way <= 0.5F ? gap.before_deg : gap.after_deg});
        const Hrir& far =
            nearest_hrir(set.directions, {way <= 0.5F ? gap.after_deg : gap.before_deg});
        const float share = std::min(way, 1 - way);
        added.push_back({gap.speaker_deg, moved_towards(near.left, far.left, share, timing),
                         moved_towards(near.right, far.right, share, timing)});
    }
    std::ranges::move(added, std::back_inserter(set.directions));
}

}  // namespace upmix
