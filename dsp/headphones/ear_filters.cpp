#include "dsp/headphones/ear_filters.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>
#include <stdexcept>

#include "dsp/core/units.hpp"
#include "dsp/transform/filter_design.hpp"

namespace upmix {
namespace {

// A response starts at its first sample within this of its peak, and a little before.
constexpr float onset_db = -30;
constexpr float onset_margin_ms = 0.15F;
// It ends where this little of its energy is left.
constexpr double spent_energy = 1e-6;
// Room for the equaliser to ring in. More follows the deep bass more closely, at more cost.
constexpr float equaliser_tail_ms = 40;

// The design works on bins this fine, for the deep bass.
constexpr float least_design_ms = 150;
// The equaliser follows only what is broader than this, so the pinna's notches stay.
constexpr float smoothing_octaves = 0.25F;
// How far a speaker's timbre may stay from the diffuse field's. More is a stronger cue to front and
// back, and colours a voice differently from the ambience around it.
constexpr float most_colour_db = 1.5F;
// Enough to restore the bass that a small measuring loudspeaker lacks.
constexpr float most_boost_db = 26;
// Above this a measurement holds mostly its own anti-aliasing filter, which is left alone.
constexpr float equalised_to_hz = 16'000;
constexpr float equalised_to_nyquist = 0.85F;
// The bass of a sound between two speakers reaches the ears in phase, and gains up to 3 dB. This
// shelf splits the error between such a sound and one in a single speaker.
constexpr float bass_shelf_db = -1.3F;
constexpr float bass_shelf_hz = 800;
// Pink noise between these keeps its power.
constexpr float loudness_from_hz = 100;
constexpr float loudness_to_hz = 10'000;

using BinPowers = std::vector<float>;

/// The frequencies that the design works at.
struct DesignGrid {
    std::size_t size;
    float bin_hz;
    std::size_t loudness_from;
    std::size_t loudness_to;
    std::size_t equalised_to;

    DesignGrid(const Timing& timing, std::size_t filter_length)
        : size(std::bit_ceil(
              std::max(filter_length + filter_length / 8, timing.frames(least_design_ms)))),
          bin_hz(timing.rate() / static_cast<float>(size)) {
        const auto bin_at = [&](float hz) {
            const float share = std::min(hz / timing.rate(), equalised_to_nyquist / 2);
            return static_cast<std::size_t>(share * static_cast<float>(size));
        };
        loudness_from = bin_at(loudness_from_hz);
        loudness_to = bin_at(loudness_to_hz);
        equalised_to = bin_at(equalised_to_hz);
    }

    /// The gain in power for pink noise.
    [[nodiscard]] float pink_mean(const BinPowers& powers) const noexcept {
        double sum = 0;
        double weights = 0;
        for (std::size_t k = loudness_from; k < loudness_to; ++k) {
            sum += powers[k] / static_cast<double>(k);
            weights += 1 / static_cast<double>(k);
        }
        return static_cast<float>(sum / weights);
    }
};

StereoResponse nearest_response(const HrirSet& hrirs, Direction direction) {
    const Hrir& nearest = *std::ranges::min_element(hrirs.directions, {}, [&](const Hrir& hrir) {
        return angle_between_deg({hrir.azimuth_deg, hrir.elevation_deg}, direction);
    });
    return {nearest.left, nearest.right};
}

std::size_t onset_of(std::span<const float> taps) {
    float largest = 0;
    for (const float tap : taps) {
        largest = std::max(largest, std::abs(tap));
    }
    if (largest == 0) {
        throw std::invalid_argument("a head-related response is silent");
    }
    const float threshold = largest * db_to_gain(onset_db);
    const auto first =
        std::ranges::find_if(taps, [&](float tap) { return std::abs(tap) >= threshold; });
    return static_cast<std::size_t>(first - taps.begin());
}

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

/// Of both ears together, averaged over `smoothing_octaves` around each bin.
BinPowers smoothed_power(const StereoResponse& response, const DesignGrid& grid) {
    const FrequencyResponse left = frequency_response(response.left, grid.size);
    const FrequencyResponse right = frequency_response(response.right, grid.size);
    std::vector<double> below(left.size() + 1);
    for (std::size_t k = 0; k < left.size(); ++k) {
        below[k + 1] = below[k] + std::norm(left[k]) + std::norm(right[k]);
    }
    const float reach = std::exp2(smoothing_octaves / 2);
    BinPowers powers(left.size());
    for (std::size_t k = 0; k < powers.size(); ++k) {
        const auto centre = static_cast<float>(std::min(k, grid.equalised_to));
        const auto from = static_cast<std::size_t>(std::lround(centre / reach));
        const auto to = static_cast<std::size_t>(std::lround(centre * reach)) + 1;
        powers[k] = static_cast<float>((below[to] - below[from]) / static_cast<double>(to - from));
    }
    // The mean of the logarithm, unlike the mean, is not carried by the ear canal's resonance.
    constexpr float least_power = 1e-30F;
    BinPowers levels(powers.size());
    std::ranges::transform(powers, levels.begin(),
                           [](float power) { return std::log(power + least_power); });
    const float floor = std::exp(grid.pink_mean(levels)) * db_to_gain(-2 * most_boost_db);
    for (float& power : powers) {
        power = std::max(power, floor);
    }
    return powers;
}

/// The gains that leave a speaker only its own, limited, departure from the diffuse field.
std::vector<float> equaliser_gains(const BinPowers& own, const BinPowers& diffuse,
                                   const DesignGrid& grid) {
    BinPowers colour(own.size());
    std::ranges::transform(own, diffuse, colour.begin(),
                           [](float power, float mean) { return std::log(power / mean); });
    const float level = grid.pink_mean(colour);
    const float limit = db_to_gain(2 * most_colour_db);
    for (std::size_t k = 0; k < colour.size(); ++k) {
        const float above = static_cast<float>(k) * grid.bin_hz / bass_shelf_hz;
        const float shelf = db_to_gain(2 * bass_shelf_db / (1 + above * above));
        colour[k] = shelf * std::clamp(std::exp(colour[k] - level), 1 / limit, limit);
    }
    const float loudness = grid.pink_mean(colour);
    std::vector<float> gains(own.size());
    std::ranges::transform(colour, own, gains.begin(), [&](float wanted, float power) {
        return std::sqrt(wanted / loudness / power);
    });
    return gains;
}

void equalise(std::vector<float>& taps, const FrequencyResponse& equaliser, std::size_t tail) {
    const std::size_t length = taps.size() + tail;
    FrequencyResponse bins = frequency_response(taps, 2 * (equaliser.size() - 1));
    std::ranges::transform(bins, equaliser, bins.begin(), std::multiplies());
    taps = impulse_response(bins);
    truncate_with_fade(taps, length, tail);
    taps.shrink_to_fit();
}

}  // namespace

std::vector<StereoResponse> design_ear_filters(const Timing& timing, const Layout& speakers,
                                               const HrirSet& hrirs) {
    if (hrirs.directions.empty() || hrirs.sample_rate != timing.sample_rate) {
        throw std::invalid_argument("headphones need head-related responses at the stream's rate");
    }
    std::vector<StereoResponse> filters;
    for (const Placement& channel : speakers.channels) {
        if (channel.speaker != Speaker::lfe) {
            filters.push_back(nearest_response(hrirs, channel.direction()));
        }
    }
    const std::size_t tail = timing.frames(equaliser_tail_ms);
    const DesignGrid grid(timing, trim_silence(filters, timing.frames(onset_margin_ms)) + tail);

    std::vector<BinPowers> powers;
    BinPowers diffuse(grid.size / 2 + 1);
    for (const StereoResponse& filter : filters) {
        powers.push_back(smoothed_power(filter, grid));
        std::ranges::transform(diffuse, powers.back(), diffuse.begin(), std::plus());
    }
    for (std::size_t n = 0; n < filters.size(); ++n) {
        const FrequencyResponse equaliser =
            minimum_phase(equaliser_gains(powers[n], diffuse, grid));
        equalise(filters[n].left, equaliser, tail);
        equalise(filters[n].right, equaliser, tail);
    }

    if (const auto lfe = speakers.channel_of(Speaker::lfe)) {
        const float gain = sqrt_half * db_to_gain(lfe_playback_db);
        filters.insert(filters.begin() + static_cast<std::ptrdiff_t>(*lfe), {{gain}, {gain}});
    }
    return filters;
}

}  // namespace upmix
