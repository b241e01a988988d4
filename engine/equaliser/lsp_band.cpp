// LSP has four families of filters. RLC repeats one damped pair of poles, BWC spreads the pairs as
// Butterworth did, LRX is two such filters in series, and APO is the Cookbook. Frequencies here are
// ratios to the band's own.

#include "engine/equaliser/lsp_band.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "base/text.hpp"
#include "engine/equaliser/scanner.hpp"

namespace upmix {
namespace {

using Filters = std::vector<EqFilter>;

struct PolePair {
    double radius;
    double q;
};

double amplitude_of(double db) noexcept {
    return std::pow(10.0, db / 20);
}

Filters joined(Filters first, const Filters& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

/// Of a Butterworth filter of twice `count` poles. `resonance` draws them towards the axis.
std::vector<PolePair> butterworth_pairs(int count, double resonance) {
    std::vector<PolePair> pairs;
    for (int n = 0; n < count; ++n) {
        const double angle = std::numbers::pi * (2 * n + 1) / (4 * count);
        const double damping = std::cos(angle) / (1 + resonance);
        const double radius = std::hypot(std::sin(angle), damping);
        pairs.push_back({radius, radius / (2 * damping)});
    }
    return pairs;
}

/// A pair of zeros and a pair of poles with one Q, and `low` as the gain at 0 Hz.
EqFilter step_section(double hz, double zeros, double poles, double q, double low) noexcept {
    const double ratio = poles / zeros;
    return {EqFilter::Type::section, hz, 0, q, {poles, low * ratio * ratio, low * ratio / q, low}};
}

/// The shapes of one family, at one slope and Q.
class LspFamily {
public:
    LspFamily(bool butterworth, int count, double q) noexcept
        : butterworth_(butterworth), count_(count), q_(q) {}

    [[nodiscard]] Filters bell(double hz, double gain_db) const {
        if (!butterworth_) {
            const double gain = amplitude_of(gain_db / count_);
            return peaks(hz, gain_db, (1 + 2 * q_ / count_) / (2 * std::sqrt(gain + 1 / gain)));
        }
        // A step up below the band's frequency and a step down above it, or the reverse.
        const double spread = amplitude_of(std::abs(gain_db) / (2 * count_));
        Filters filters;
        for (const auto& [radius, q] : pairs(q_)) {
            const auto add_step = [&, pair_q = q](double inner, double outer) {
                filters.push_back(gain_db > 0 ? step_section(hz, outer, inner, pair_q, 1)
                                              : step_section(hz, inner, outer, pair_q, 1));
            };
            add_step(radius, radius / spread);
            add_step(1 / radius, spread / radius);
        }
        return filters;
    }

    [[nodiscard]] Filters resonance(double hz, double gain_db) const {
        const double gain = amplitude_of(gain_db / count_);
        return peaks(hz, gain_db, damped_q() * std::sqrt(gain + 1 / gain));
    }

    [[nodiscard]] Filters shelf(bool low, double hz, double gain_db) const {
        const double half = amplitude_of(gain_db / 2);
        const double spread = amplitude_of(gain_db / (4 * count_));
        Filters filters;
        // A shelf of little gain resonates less.
        for (const auto& [radius, q] : pairs(q_ * (1 - std::exp(2 - half - 1 / half)))) {
            const double zeros = low ? spread / radius : radius / spread;
            filters.push_back(
                step_section(hz, zeros, 1 / zeros, q, zeros * zeros * spread * spread));
        }
        return filters;
    }

    /// Two shelves, which give the gain to what lies between them, or else to what lies outside.
    [[nodiscard]] Filters ladder(bool between, double low_hz, double high_hz,
                                 double gain_db) const {
        const double inner_db = between ? gain_db : -gain_db;
        Filters filters = joined(shelf(!between, low_hz, gain_db), shelf(true, high_hz, inner_db));
        filters.push_back(step_section(low_hz, 1, 1, 1, amplitude_of(-inner_db)));
        return filters;
    }

    [[nodiscard]] Filters pass(bool low, double hz) const {
        Filters filters;
        for (const auto& [radius, q] : pairs(q_)) {
            filters.push_back(
                {EqFilter::Type::section, hz, 0, q,
                 low ? EqFilter::Shape{radius, 0, 0, 1} : EqFilter::Shape{1 / radius, 1, 0, 0}});
        }
        return filters;
    }

    /// Each edge of an RLC band pass has half the order of that family's low pass.
    [[nodiscard]] Filters band_pass(double low_hz, double high_hz) const {
        const LspFamily edges(butterworth_, butterworth_ ? count_ : count_ / 2, q_);
        Filters filters = joined(edges.pass(false, low_hz), edges.pass(true, high_hz));
        if (!butterworth_ && count_ % 2 == 1) {
            filters.push_back({EqFilter::Type::first_order_high_pass, low_hz});
            filters.push_back({EqFilter::Type::first_order_low_pass, high_hz});
        }
        return filters;
    }

    [[nodiscard]] Filters all_pass(double hz) const {
        if (!butterworth_) {
            return {static_cast<std::size_t>(count_), {EqFilter::Type::first_order_all_pass, hz}};
        }
        Filters filters;
        for (const PolePair& pair : pairs(0)) {
            filters.push_back({EqFilter::Type::all_pass, hz, 0, pair.q});
        }
        return filters;
    }

    [[nodiscard]] double damped_q() const noexcept { return (1 + q_) / 2; }

private:
    [[nodiscard]] std::vector<PolePair> pairs(double resonance) const {
        return butterworth_ ? butterworth_pairs(count_, resonance)
                            : std::vector<PolePair>(count_, {1, damped_q()});
    }

    [[nodiscard]] Filters peaks(double hz, double gain_db, double q) const {
        return {static_cast<std::size_t>(count_), {EqFilter::Type::peak, hz, gain_db / count_, q}};
    }

    bool butterworth_;
    int count_;  // of pairs of poles
    double q_;
};

bool is_ladder(const LspBand& band) noexcept {
    return band.type == "Ladder-pass" || band.type == "Ladder-rej";
}

/// The lower and the upper one of a band that has a width.
std::pair<double, double> edges_hz(const LspBand& band) noexcept {
    const double reach = std::exp2(band.width_octaves / 2);
    return {band.hz / reach, band.hz * reach};
}

[[noreturn]] void refuse_band(const LspBand& band) {
    throw EqFault(fmt::format("the type {} in the mode {} is not supported", cite(band.type),
                              cite(band.mode)));
}

Filters family_filters(const LspFamily& family, const LspBand& band, double gain_db) {
    const auto [low_hz, high_hz] = edges_hz(band);
    if (band.type == "Bell") {
        return family.bell(band.hz, gain_db);
    }
    if (band.type == "Lo-shelf" || band.type == "Hi-shelf") {
        return family.shelf(band.type == "Lo-shelf", band.hz, gain_db);
    }
    if (band.type == "Lo-pass" || band.type == "Hi-pass") {
        return family.pass(band.type == "Lo-pass", band.hz);
    }
    if (band.type == "Allpass") {
        return family.all_pass(band.hz);
    }
    if (band.type == "Bandpass") {
        return family.band_pass(low_hz, high_hz);
    }
    if (is_ladder(band)) {
        return family.ladder(band.type == "Ladder-pass", low_hz, high_hz, gain_db);
    }
    refuse_band(band);
}

Filters cookbook_filters(const LspBand& band) {
    using enum EqFilter::Type;
    constexpr double least_q = 0.1;
    const double q = std::max(band.q, least_q);
    if (is_ladder(band)) {
        const bool between = band.type == "Ladder-pass";
        const auto [low_hz, high_hz] = edges_hz(band);
        return {{between ? high_shelf : low_shelf, low_hz, band.gain_db, q},
                {high_shelf, high_hz, between ? -band.gain_db : band.gain_db, q}};
    }
    for (const auto& [name, type] : {std::pair{"Bell", peak},
                                     {"Resonance", peak},
                                     {"Lo-shelf", low_shelf},
                                     {"Hi-shelf", high_shelf},
                                     {"Lo-pass", low_pass},
                                     {"Hi-pass", high_pass},
                                     {"Bandpass", band_pass},
                                     {"Notch", notch},
                                     {"Allpass", all_pass}}) {
        if (band.type == name) {
            return {{type, band.hz, band.gain_db, q}};
        }
    }
    refuse_band(band);
}

}  // namespace

std::vector<EqFilter> filters_of(const LspBand& band) {
    const bool only_has_gain = band.type == "Bell" || band.type == "Resonance";
    if (band.type == "Off" || (only_has_gain && band.gain_db == 0)) {
        return {};
    }
    if (band.mode.starts_with("APO")) {
        return cookbook_filters(band);
    }
    const LspFamily damped(false, band.slope, band.q);
    if (band.type == "Notch") {
        return {{EqFilter::Type::notch, band.hz, 0, damped.damped_q()}};
    }
    if (band.type == "Resonance") {
        return damped.resonance(band.hz, band.gain_db);
    }
    if (band.mode.starts_with("RLC")) {
        return family_filters(damped, band, band.gain_db);
    }
    if (band.mode.starts_with("BWC")) {
        return family_filters({true, band.slope, band.q}, band, band.gain_db);
    }
    if (!band.mode.starts_with("LRX")) {
        refuse_band(band);
    }
    const bool keeps_order =
        band.type == "Lo-pass" || band.type == "Hi-pass" || band.type == "Allpass";
    const Filters half = family_filters({true, keeps_order ? band.slope : 2 * band.slope, band.q},
                                        band, band.gain_db / 2);
    return joined(half, half);
}

}  // namespace upmix
