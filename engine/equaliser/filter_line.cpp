#include "engine/equaliser/filter_line.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "engine/equaliser/limits.hpp"

namespace upmix {
namespace {

using FilterType = EqFilter::Type;

struct TypeName {
    std::string_view name;
    FilterType type;
    bool slope_from_corner = false;  ///< With a slope, the frequency is that of the shelf's corner.
};

// A name comes before any that it starts with.
constexpr auto type_names = std::to_array<TypeName>({
    {"pk", FilterType::peak},
    {"peq", FilterType::peak},
    {"pa", FilterType::peak},
    {"modal", FilterType::peak},
    {"lsc", FilterType::low_shelf},
    {"hsc", FilterType::high_shelf},
    {"ls q", FilterType::low_shelf},
    {"hs q", FilterType::high_shelf},
    {"ls", FilterType::low_shelf, true},
    {"hs", FilterType::high_shelf, true},
    {"lp1", FilterType::first_order_low_pass},
    {"hp1", FilterType::first_order_high_pass},
    {"lp q", FilterType::low_pass},
    {"hp q", FilterType::high_pass},
    {"lp", FilterType::low_pass},
    {"hp", FilterType::high_pass},
    {"bp", FilterType::band_pass},
    {"no", FilterType::notch},
    {"notch q", FilterType::notch},
    {"notch", FilterType::notch},
    {"ap1", FilterType::first_order_all_pass},
    {"ap2", FilterType::all_pass},
    {"ap", FilterType::all_pass},
    {"all pass", FilterType::all_pass},
});

// What Equalizer APO assumes where a line gives no width, to match REW.
constexpr double default_shelf_slope_db = 10.8;
constexpr double default_notch_q = 30;
/// The steepest shelf that does not overshoot, in dB an octave: the Cookbook's S of 1.
constexpr double full_shelf_slope_db = 12;

/// A filter as its line gives it.
struct WrittenFilter {
    TypeName kind;
    std::optional<double> hz{};
    std::optional<double> gain_db{};
    std::optional<double> q{};
    std::optional<double> octaves{};
    std::optional<double> slope_db{};

    [[nodiscard]] bool is_shelf() const noexcept {
        return kind.type == FilterType::low_shelf || kind.type == FilterType::high_shelf;
    }
    [[nodiscard]] bool has_gain() const noexcept {
        return is_shelf() || kind.type == FilterType::peak;
    }
    [[nodiscard]] bool is_first_order() const noexcept {
        return kind.type == FilterType::first_order_low_pass ||
               kind.type == FilterType::first_order_high_pass ||
               kind.type == FilterType::first_order_all_pass;
    }
};

/// The type, and the slope that may be part of its name, as in `LS 6dB`.
WrittenFilter scan_type(LineScanner& line) {
    if (line.take("iir")) {
        throw EqFault("IIR coefficients hold for one rate only; give the filter by its type");
    }
    const auto* found = std::ranges::find_if(
        type_names, [&](const TypeName& known) { return line.take(known.name); });
    if (found == type_names.end()) {
        throw EqFault(fmt::format(
            "{} is not a filter type; those are PK, LS, LSC, HS, HSC, LP, HP, BP, NO and AP",
            cite(line.take_word())));
    }
    WrittenFilter filter{*found};
    LineScanner ahead = line;
    ahead.take("_");
    if (filter.is_shelf() && ahead.at_number()) {
        const double slope_db = ahead.take_number("a slope");
        if (ahead.take("db")) {
            filter.slope_db = in_range("the slope", slope_db, 0.1, 48, " dB");
            line = ahead;
        }
    }
    return filter;
}

double quality_of(const WrittenFilter& filter, double hz, double gain_db) {
    if (filter.q) {
        return *filter.q;
    }
    if (filter.octaves) {
        const double radians = 2 * std::numbers::pi * hz / eq_reference_rate;
        const double octaves = in_range("the bandwidth", *filter.octaves, 0.001, 20, " octaves");
        return 0.5 / std::sinh(std::numbers::ln2 / 2 * octaves * radians / std::sin(radians));
    }
    if (filter.is_shelf()) {
        const double a = std::pow(10.0, gain_db / 40);
        const double s = filter.slope_db.value_or(default_shelf_slope_db) / full_shelf_slope_db;
        const double damping_squared = (a + 1 / a) * (1 / s - 1) + 2;
        if (damping_squared <= 0) {
            throw EqFault("the slope is too steep for this gain");
        }
        return 1 / std::sqrt(damping_squared);
    }
    if (filter.kind.type == FilterType::peak || filter.kind.type == FilterType::all_pass) {
        throw EqFault("this filter needs a width: Q or BW Oct");
    }
    return filter.kind.type == FilterType::notch ? default_notch_q : Biquad::butterworth_q;
}

EqFilter resolved(const WrittenFilter& filter) {
    if (!filter.hz) {
        throw EqFault("this filter needs a frequency: Fc");
    }
    const double gain_db = filter.gain_db.value_or(0);
    if (filter.has_gain() ? !filter.gain_db : gain_db != 0) {
        throw EqFault(filter.has_gain() ? "this filter needs a Gain"
                                        : "this type of filter has no Gain");
    }
    const int widths = (filter.q ? 1 : 0) + (filter.octaves ? 1 : 0) + (filter.slope_db ? 1 : 0);
    if (widths > (filter.is_first_order() ? 0 : 1)) {
        throw EqFault(filter.is_first_order() ? "a filter of first order has no width"
                                              : "a filter has only one of Q, BW and a slope");
    }
    double hz = in_range("Fc", *filter.hz, eq_limits::lowest_hz, eq_limits::highest_hz, " Hz");
    if (filter.slope_db && filter.kind.slope_from_corner) {
        const double shift =
            std::pow(10.0, std::abs(gain_db) / 80 * full_shelf_slope_db / *filter.slope_db);
        hz = in_range("the middle of the shelf",
                      filter.kind.type == FilterType::low_shelf ? hz * shift : hz / shift,
                      eq_limits::lowest_hz, eq_limits::highest_hz, " Hz");
    }
    return {
        filter.kind.type, hz, gain_db,
        in_range("Q", quality_of(filter, hz, gain_db), eq_limits::lowest_q, eq_limits::highest_q)};
}

void set_once(std::optional<double>& field, std::string_view name, double value) {
    if (field) {
        throw EqFault(fmt::format("{} is given twice", name));
    }
    field = value;
}

}  // namespace

std::optional<EqFilter> scan_filter(LineScanner& line) {
    if (line.take("off")) {
        return std::nullopt;
    }
    const bool on = line.take("on");
    if (line.take("none")) {
        line.expect_end();
        return std::nullopt;
    }
    if (!on) {
        throw EqFault(
            fmt::format("a filter starts with ON or OFF, not {}", cite(line.take_word())));
    }
    WrittenFilter filter = scan_type(line);
    while (true) {
        if (line.take("fc")) {
            set_once(filter.hz, "Fc", line.take_frequency());
            if (line.take("(")) {  // The same frequency, as a Behringer DSP1124P shows it.
                line.take_through(')');
            }
        } else if (line.take("gain")) {
            set_once(filter.gain_db, "Gain", line.take_gain());
        } else if (line.take("q")) {
            set_once(filter.q, "Q", line.take_number("Q"));
        } else if (line.take("bw oct")) {
            set_once(filter.octaves, "BW", line.take_number("a bandwidth"));
        } else if (line.take("bw/60")) {
            set_once(filter.octaves, "BW", line.take_number("a bandwidth") / 60);
        } else if (line.take("t60 target")) {  // REW has derived the Q from it.
            line.take_number("a time");
            line.take("ms");
        } else {
            line.expect_end();
            return resolved(filter);
        }
    }
}

std::optional<EqFilter> scan_filter_row(LineScanner& line) {
    line.take_number("a filter's number");
    if (line.take("false")) {
        return std::nullopt;
    }
    if (!line.take("true") || !(line.take("auto") || line.take("manual"))) {
        throw EqFault("a row of the table goes on with True or False, then Auto or Manual");
    }
    if (line.take("none")) {
        line.expect_end();
        return std::nullopt;
    }
    WrittenFilter filter = scan_type(line);
    filter.hz = line.take_number("a frequency");
    if (filter.has_gain()) {
        filter.gain_db = line.take_gain();
    }
    if (line.at_number()) {
        filter.q = line.take_number("Q");
    }
    // The bandwidth in Hz and the decay time follow from the rest.
    for (int derived = 0; derived < 2 && filter.kind.type == FilterType::peak && line.at_number();
         ++derived) {
        line.take_number("a bandwidth");
    }
    line.expect_end();
    return resolved(filter);
}

GraphicEq scan_graphic(LineScanner& line) {
    constexpr double highest_point_hz = 384'000;
    // A point at 0 Hz has no logarithm.
    constexpr double lowest_point_hz = 0.01;
    GraphicEq graphic;
    do {
        const double hz =
            in_range("a frequency", line.take_number("a frequency"), 0, highest_point_hz, " Hz");
        graphic.points.push_back({std::max(hz, lowest_point_hz), line.take_gain()});
    } while (line.take(";") && !line.rest().empty());
    line.expect_end();
    std::ranges::stable_sort(graphic.points, {}, &GraphicEq::Point::hz);
    return graphic;
}

}  // namespace upmix
