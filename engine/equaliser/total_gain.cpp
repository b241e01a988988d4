#include "engine/equaliser/total_gain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/equaliser/limits.hpp"

namespace upmix {
namespace {

/// Third octaves from 10 Hz to 20 kHz, and wherever a narrow peak may stand between them.
std::vector<double> telling_frequencies(const EqCurve& curve) {
    std::vector<double> hz;
    for (int step = 0; step <= 33; ++step) {
        hz.push_back(10 * std::exp2(step / 3.0));
    }
    for (const EqFilter& filter : curve.filters) {
        if (filter.hz < eq_reference_rate / 2) {
            hz.push_back(filter.hz);
        }
    }
    for (const GraphicEq& graphic : curve.graphics) {
        hz.push_back(std::ranges::max(graphic.points, {}, &GraphicEq::Point::gain_db).hz);
    }
    return hz;
}

}  // namespace

std::string total_gain_fault(const EqCurve& curve, std::string_view label) {
    const std::vector<double> hz = telling_frequencies(curve);
    const std::vector<double> db = response_db(curve, hz);
    const auto peak = std::ranges::max_element(db);
    if (std::round(*peak) > eq_limits::highest_gain_db) {
        return fmt::format("the gains on {} add up to {:.0f} dB at {:.0f} Hz; the limit is {} dB",
                           label, *peak, hz[peak - db.begin()], eq_limits::highest_gain_db);
    }
    // Filters that cancel a huge preamp would overflow on the way.
    if (curve.gain_db > eq_limits::highest_gain_db || curve.gain_db < eq_limits::lowest_gain_db) {
        return fmt::format("the preamps on {} add up to {:g} dB; the limits are {} and {} dB",
                           label, curve.gain_db, eq_limits::lowest_gain_db,
                           eq_limits::highest_gain_db);
    }
    // An impulse response may be silent on one channel by design.
    EqCurve written = curve;
    written.impulses.clear();
    if (std::round(std::ranges::max(response_db(written, hz))) < eq_limits::lowest_gain_db) {
        return fmt::format("the gains on {} add up to less than {} dB at every frequency", label,
                           eq_limits::lowest_gain_db);
    }
    return {};
}

}  // namespace upmix
