#include "dsp/headphones/timbre.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// A response starts at its first sample within this of its peak.
constexpr float onset_db = -30;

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

}  // namespace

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

DesignGrid::DesignGrid(const Timing& timing, std::size_t transform_size)
    : size(transform_size), bin_hz(timing.rate() / static_cast<float>(size)), fft(size) {
    const auto bin_at = [&](float hz) {
        const float share = std::min(hz / timing.rate(), equalised_to_nyquist / 2);
        return static_cast<std::size_t>(share * static_cast<float>(size));
    };
    loudness_from = std::max<std::size_t>(1, bin_at(loudness_from_hz));
    loudness_to = bin_at(loudness_to_hz);
    const float reach = std::exp2(smoothing_octaves / 2);
    smoothing.resize(bin_at(equalised_to_hz) + 1);
    for (std::size_t k = 0; k < smoothing.size(); ++k) {
        const auto centre = static_cast<float>(k);
        smoothing[k] = {static_cast<std::uint32_t>(std::lround(centre / reach)),
                        static_cast<std::uint32_t>(std::lround(centre * reach)) + 1};
    }
}

DesignGrid DesignGrid::for_filter(const Timing& timing, std::size_t length) {
    return {timing, std::bit_ceil(std::max(length + length / 8, timing.frames(least_design_ms)))};
}

float DesignGrid::pink_mean(const BinPowers& powers) const noexcept {
    double sum = 0;
    double weights = 0;
    for (std::size_t k = loudness_from; k < loudness_to; ++k) {
        sum += powers[k] / static_cast<double>(k);
        weights += 1 / static_cast<double>(k);
    }
    return static_cast<float>(sum / weights);
}

BinPowers smoothed_power(const StereoResponse& response, DesignGrid& grid) {
    return smoothed_power(grid.fft.frequency_response(response.left),
                          grid.fft.frequency_response(response.right), grid);
}

BinPowers smoothed_power(const FrequencyResponse& left, const FrequencyResponse& right,
                         const DesignGrid& grid) {
    std::vector<double> below(left.size() + 1);
    for (std::size_t k = 0; k < left.size(); ++k) {
        below[k + 1] = below[k] + std::norm(left[k]) + std::norm(right[k]);
    }
    BinPowers powers;
    powers.reserve(left.size());
    for (const auto [from, to] : grid.smoothing) {
        powers.push_back(static_cast<float>((below[to] - below[from]) / (to - from)));
    }
    powers.resize(left.size(), powers.back());
    // The mean of the logarithm, unlike the mean, is not carried by the ear canal's resonance.
    constexpr float no_power = 1e-30F;
    BinPowers levels(grid.loudness_to);
    std::ranges::transform(std::span(powers).first(levels.size()), levels.begin(),
                           [](float power) { return std::log(power + no_power); });
    const float floor = std::exp(grid.pink_mean(levels)) * db_to_gain(-2 * most_boost_db);
    for (float& power : powers) {
        power = std::max(power, floor);
    }
    return powers;
}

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

}  // namespace upmix
