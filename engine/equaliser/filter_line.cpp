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
    if (ahead.at_number()) {
        const double slope_db = ahead.take_number("a slope");
        if (ahead.take("db")) {
            filter.slope_db = slope_db;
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
        const double warping = hz < eq_reference_rate / 2 ? radians / std::sin(radians) : 1;
        const double octaves = in_range("the bandwidth", *filter.octaves, 0.001, 20, " octaves");
        return std::max(0.5 / std::sinh(std::numbers::ln2 / 2 * octaves * warping),
                        eq_limits::lowest_q);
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

/// Editors keep every value of a band when its type changes, and write 0 for none. This leaves
/// those that Equalizer APO would use.
void drop_unused_values(WrittenFilter& filter) {
    for (std::optional<double>* width : {&filter.q, &filter.octaves, &filter.slope_db}) {
        if (*width == 0.0 || filter.is_first_order()) {
            width->reset();
        }
    }
    if (!filter.has_gain()) {
        filter.gain_db.reset();
    }
    if (filter.slope_db && filter.is_shelf()) {
        in_range("the slope", *filter.slope_db, 0.1, 48, " dB");
        filter.q.reset();
    } else if (filter.slope_db && *filter.slope_db != full_shelf_slope_db &&
               filter.kind.type != FilterType::peak) {
        throw EqFault("only a shelf takes a slope; for a steeper filter, repeat the line");
    } else {
        filter.slope_db.reset();
    }
    if (filter.is_shelf() && (filter.q || filter.slope_db)) {
        filter.octaves.reset();
    } else if (filter.octaves) {
        filter.q.reset();
    }
}

std::optional<EqFilter> resolved(WrittenFilter filter) {
    drop_unused_values(filter);
    if (filter.gain_db == 0.0) {
        return std::nullopt;
    }
    if (!filter.hz) {
        throw EqFault("this filter needs a frequency: Fc");
    }
    if (filter.has_gain() && !filter.gain_db) {
        throw EqFault("this filter needs a Gain");
    }
    const double gain_db = filter.gain_db.value_or(0);
    double hz = in_range("Fc", *filter.hz, eq_limits::lowest_hz, eq_limits::highest_hz, " Hz");
    if (filter.slope_db && filter.kind.slope_from_corner) {
        const double shift =
            std::pow(10.0, std::abs(gain_db) / 80 * full_shelf_slope_db / *filter.slope_db);
        hz = in_range("the middle of the shelf",
                      filter.kind.type == FilterType::low_shelf ? hz * shift : hz / shift,
                      eq_limits::lowest_hz, eq_limits::highest_hz, " Hz");
    }
    return EqFilter{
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
    if (line.take("off") || line.at_end()) {
        return std::nullopt;
    }
    const bool on = line.take("on");
    if (line.take("none")) {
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
        } else if (!line.take(",") && !line.take(";")) {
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

std::optional<GraphicEq> scan_graphic(std::string_view text) {
    // Where the numbers have decimal points and no semicolons part them, commas do.
    std::string numbers(text);
    if (numbers.find('.') != std::string::npos && numbers.find(';') == std::string::npos) {
        std::ranges::replace(numbers, ',', ' ');
    }
    LineScanner line(numbers);
    const auto pass_punctuation = [&line] {
        while (line.take(";") || line.take(",")) {
        }
    };
    GraphicEq graphic;
    for (pass_punctuation(); !line.at_end(); pass_punctuation()) {
        const double hz = line.take_number("a frequency");
        line.take("hz");
        line.take(",");
        graphic.points.push_back(graphic_point(hz, line.take_gain()));
    }
    std::ranges::stable_sort(graphic.points, {}, &GraphicEq::Point::hz);
    return graphic.points.empty() ? std::nullopt : std::optional(graphic);
}

GraphicEq::Point graphic_point(double hz, double gain_db) {
    // A point at 0 Hz has no logarithm.
    constexpr double lowest_point_hz = 0.01;
    in_range("a frequency", hz, 0, eq_limits::highest_hz, " Hz");
    return {std::max(hz, lowest_point_hz), gain_db};
}

}  // namespace upmix
