#include "dsp/equaliser/design.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numbers>

#include "dsp/core/units.hpp"
#include "dsp/transform/filter_design.hpp"

namespace upmix {
namespace {

/// Of the rate. A filter above this has no second-order section.
constexpr double highest_section_share = 0.49;

// A drawn curve gets the shortest filter between these lengths that follows it this closely.
constexpr double shortest_drawn_s = 0.02;
constexpr double longest_drawn_s = 2.7;
constexpr double drawn_tolerance_db = 0.07;
constexpr double drawn_from_hz = 20;
constexpr double drawn_to_hz = 20'000;
/// What lies this far under the curve's peak need not be followed closely.
constexpr float drawn_range_db = 60;

/// A resonance is 100 dB down after this many time constants.
constexpr double ringing_time_constants = 11.5;
constexpr double longest_ringing_s = 2;

/// `count` frequencies in equal ratios, across the range of hearing.
std::vector<double> audible_grid(int sample_rate, std::size_t count) {
    const double highest_hz = std::min(drawn_to_hz, 0.45 * sample_rate);
    std::vector<double> hz(count);
    for (std::size_t i = 0; i < count; ++i) {
        hz[i] = drawn_from_hz * std::pow(highest_hz / drawn_from_hz,
                                         static_cast<double>(i) / static_cast<double>(count - 1));
    }
    return hz;
}

/// The minimum-phase filter of `length` for the gains of `curve`. False if it is too short.
bool fit_drawn(const EqCurve& curve, int sample_rate, std::size_t length,
               std::vector<float>& taps) {
    const std::size_t size = 2 * length;
    std::vector<double> hz(size / 2 + 1);
    for (std::size_t k = 0; k < hz.size(); ++k) {
        hz[k] = static_cast<double>(k) * sample_rate / static_cast<double>(size);
    }
    std::vector<float> gains;
    for (const double db : response_db(curve, hz)) {
        gains.push_back(db_to_gain(static_cast<float>(db)));
    }
    taps = impulse_response(minimum_phase(gains));
    truncate_with_fade(taps, length, length / 4);

    // The error is largest at the corners, which lie between the bins.
    std::vector<double> tested = audible_grid(sample_rate, 128);
    for (const GraphicEq& graphic : curve.graphics) {
        const std::size_t stride = 1 + graphic.points.size() / 256;
        for (std::size_t n = 0; n < graphic.points.size(); n += stride) {
            tested.push_back(std::clamp(graphic.points[n].hz, tested[0], tested[127]));
        }
    }
    EqCurve fitted;
    fitted.impulses = {std::make_shared<ImpulseResponse>(ImpulseResponse{sample_rate, taps})};
    const double floor_db = gain_to_db(std::ranges::max(gains)) - drawn_range_db;
    return std::ranges::equal(
        response_db(curve, tested), response_db(fitted, tested), [&](double wanted, double got) {
            return std::abs(std::max(wanted, floor_db) - std::max(got, floor_db)) <
                   drawn_tolerance_db;
        });
}

std::vector<float> drawn_filter(const EqCurve& curve, int sample_rate) {
    std::vector<float> taps;
    std::size_t length = std::bit_ceil(static_cast<std::size_t>(shortest_drawn_s * sample_rate));
    while (!fit_drawn(curve, sample_rate, length, taps) &&
           static_cast<double>(length) < longest_drawn_s * sample_rate) {
        length *= 2;
    }
    return taps;
}

/// An empty filter passes everything.
std::vector<float> in_series(const std::vector<float>& first, const std::vector<float>& second) {
    if (first.empty()) {
        return second;
    }
    const std::size_t length = first.size() + second.size() - 1;
    const std::size_t size = std::bit_ceil(length + 1);
    FrequencyResponse bins = frequency_response(first, size);
    std::ranges::transform(bins, frequency_response(second, size), bins.begin(), std::multiplies());
    std::vector<float> taps = impulse_response(bins);
    taps.resize(length);
    return taps;
}

float pink_gain_db(const EqCurve& curve, int sample_rate) {
    constexpr std::size_t third_octaves = 31;
    double power = 0;
    for (const double db : response_db(curve, audible_grid(sample_rate, third_octaves))) {
        power += std::pow(10, db / 10);
    }
    return static_cast<float>(10 * std::log10(power / third_octaves));
}

EqDesign::Channel design_channel(const EqCurve& curve, int sample_rate) {
    EqDesign::Channel channel{db_to_gain(static_cast<float>(curve.gain_db)),
                              curve.delay_ms * sample_rate / 1000,
                              {},
                              {},
                              pink_gain_db(curve, sample_rate)};
    EqCurve drawn;
    drawn.graphics = curve.graphics;
    for (const EqFilter& filter : curve.filters) {
        if (filter.hz < highest_section_share * sample_rate) {
            channel.sections.push_back(filter.prototype(sample_rate));
        } else if (filter.hz >= eq_reference_rate / 2) {
            channel.gain *= static_cast<float>(filter.prototype(sample_rate).low);
        } else {
            drawn.filters.push_back(filter);
        }
    }
    if (drawn != EqCurve{}) {
        channel.taps = drawn_filter(drawn, sample_rate);
    }
    for (const auto& impulse : curve.impulses) {
        channel.taps = in_series(channel.taps, impulse->taps);
    }
    return channel;
}

double ringing_s(const EqDesign::Channel& channel) noexcept {
    double longest = 0;
    for (const Biquad& section : channel.sections) {
        // Well under a Q of one half, it is the slower of two real poles that lasts.
        const double time_constant_s =
            std::max(section.q, 0.5 / section.q) / (std::numbers::pi * section.hz);
        longest = std::max(longest, ringing_time_constants * time_constant_s);
    }
    return std::min(longest, longest_ringing_s);
}

/// Makes the lag and the tail of `design` cover `channel`.
void cover(EqDesign& design, const EqDesign::Channel& channel, int sample_rate) {
    const auto delay = static_cast<std::size_t>(std::ceil(channel.delay_frames));
    const auto peak =
        std::ranges::max_element(channel.taps, {}, [](float tap) { return std::abs(tap); });
    design.lag = std::max(design.lag, delay + (peak - channel.taps.begin()));
    design.tail =
        std::max(design.tail, delay + channel.taps.size() +
                                  static_cast<std::size_t>(ringing_s(channel) * sample_rate));
}

}  // namespace

EqDesign design_equaliser(std::span<const EqPaths> paths, int sample_rate) {
    EqDesign design;
    for (const EqPaths& one : paths) {
        const auto first = static_cast<std::size_t>(
            std::ranges::find(paths, one.direct, &EqPaths::direct) - paths.begin());
        design.channels.push_back(first < design.channels.size()
                                      ? design.channels[first]
                                      : design_channel(one.direct, sample_rate));
        cover(design, design.channels.back(), sample_rate);
    }
    for (std::size_t to = 0; to < paths.size(); ++to) {
        if (const auto& crossfeed = paths[to].crossfeed) {
            EqDesign::Channel filters = design_channel(crossfeed->curve, sample_rate);
            cover(design, filters, sample_rate);
            float& loudness_db = design.channels[to].loudness_db;
            loudness_db =
                gain_to_db(std::hypot(db_to_gain(loudness_db), db_to_gain(filters.loudness_db)));
            design.crossfeeds.push_back({crossfeed->from, to, std::move(filters)});
        }
    }
    return design;
}

}  // namespace upmix
