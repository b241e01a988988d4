#include "dsp/headphones/ear_filters.hpp"

#include <algorithm>
#include <numeric>
#include <span>
#include <stdexcept>

#include "dsp/core/units.hpp"
#include "dsp/headphones/timbre.hpp"
#include "dsp/transform/filter_design.hpp"

namespace upmix {
namespace {

// A response ends where this little of its energy is left.
constexpr double spent_energy = 1e-6;
// Room for the equaliser to ring in. More follows the deep bass more closely, at more cost.
constexpr float equaliser_tail_ms = 40;

std::size_t end_of(std::span<const float> taps) {
    double left = spent_energy * std::inner_product(taps.begin(), taps.end(), taps.begin(), 0.0);
    std::size_t end = taps.size();
    while (end > 1 && (left -= taps[end - 1] * taps[end - 1]) > 0) {
        --end;
    }
    return end;
}

/// Cuts all responses alike, so that they keep their delays against each other. Returns the length.
std::size_t trim_silence(std::vector<StereoResponse>& responses, std::size_t margin) {
    std::size_t begin = SIZE_MAX;
    std::size_t end = 0;
    for (const StereoResponse& response : responses) {
        begin = std::min({begin, onset_of(response.left), onset_of(response.right)});
        end = std::max({end, end_of(response.left), end_of(response.right)});
    }
    begin -= std::min(begin, margin);
    for (StereoResponse& response : responses) {
        for (std::vector<float>* ear : {&response.left, &response.right}) {
            ear->resize(end);
            ear->erase(ear->begin(), ear->begin() + static_cast<std::ptrdiff_t>(begin));
        }
    }
    return end - begin;
}

void equalise(std::vector<float>& taps, const FrequencyResponse& equaliser, std::size_t tail,
              DesignFft& fft) {
    const std::size_t length = taps.size() + tail;
    FrequencyResponse bins = fft.frequency_response(taps);
    std::ranges::transform(bins, equaliser, bins.begin(), std::multiplies());
    taps = fft.impulse_response(bins);
    truncate_with_fade(taps, length, tail);
    taps.shrink_to_fit();
}

}  // namespace

const Hrir& nearest_hrir(std::span<const Hrir> hrirs, Direction direction) noexcept {
    return *std::ranges::min_element(hrirs, {}, [&](const Hrir& hrir) {
        return angle_between_deg({hrir.azimuth_deg, hrir.elevation_deg}, direction);
    });
}

std::vector<StereoResponse> design_ear_filters(const Timing& timing, const Layout& speakers,
                                               const HrirSet& hrirs) {
    if (hrirs.directions.empty() || hrirs.sample_rate != timing.sample_rate) {
        throw std::invalid_argument("headphones need head-related responses at the stream's rate");
    }
    std::vector<StereoResponse> filters;
    for (const Placement& channel : speakers.channels) {
        if (channel.speaker != Speaker::lfe) {
            const Hrir& nearest = nearest_hrir(hrirs.directions, channel.direction());
            filters.push_back({nearest.left, nearest.right});
        }
    }
    const std::size_t tail = timing.frames(equaliser_tail_ms);
    const std::size_t length = trim_silence(filters, timing.frames(onset_margin_ms)) + tail;
    DesignGrid grid = DesignGrid::for_filter(timing, length);

    std::vector<BinPowers> powers;
    BinPowers diffuse(grid.size / 2 + 1);
    for (const StereoResponse& filter : filters) {
        powers.push_back(smoothed_power(filter, grid));
        std::ranges::transform(diffuse, powers.back(), diffuse.begin(), std::plus());
    }
    for (std::size_t n = 0; n < filters.size(); ++n) {
        const FrequencyResponse equaliser =
            grid.fft.minimum_phase(equaliser_gains(powers[n], diffuse, grid));
        equalise(filters[n].left, equaliser, tail, grid.fft);
        equalise(filters[n].right, equaliser, tail, grid.fft);
    }

    if (const auto lfe = speakers.channel_of(Speaker::lfe)) {
        const float gain = sqrt_half * db_to_gain(lfe_playback_db);
        filters.insert(filters.begin() + static_cast<std::ptrdiff_t>(*lfe), {{gain}, {gain}});
    }
    return filters;
}

}  // namespace upmix
