#include "cli/eq/correction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "base/input_error.hpp"
#include "base/state_folder.hpp"
#include "engine/equaliser/file.hpp"

namespace upmix::cli {
namespace {

/// AutoEq's preamp puts a curve's highest point at 0 dB, but for its rounding to this.
constexpr double preamp_step_db = 0.1;
/// A curve that is nowhere higher than this is no correction, and would all but mute the device.
constexpr double lowest_peak_db = -20;
constexpr std::size_t longest_file_stem = 100;

/// Of either ear, at the filters' own frequencies and in 24ths of an octave from 20 Hz to 20 kHz.
double correction_peak_db(const EqualiserFile& file, const std::string& url) {
    constexpr int octaves = 10;
    constexpr int steps_per_octave = 24;
    const Layout& ears = layout_named("headphones");
    double peak_db = std::numeric_limits<double>::lowest();
    for (std::size_t ear = 0; ear < ears.size(); ++ear) {
        const EqCurve curve = file.curve(ears, ear);
        if (curve.filters.empty() || !curve.graphics.empty()) {
            throw InputError(InputError::Kind::file, url + ": it is not a list of filters");
        }
        std::vector<double> hz(curve.filters.size());
        std::ranges::transform(curve.filters, hz.begin(), &EqFilter::hz);
        for (int step = 0; step <= octaves * steps_per_octave; ++step) {
            hz.push_back(20 * std::exp2(static_cast<double>(step) / steps_per_octave));
        }
        const double ear_db = std::ranges::max(response_db(curve, hz));
        if (ear_db < lowest_peak_db) {
            throw InputError(
                InputError::Kind::file,
                fmt::format("{}: it lowers all of the sound by {:.0f} dB or more", url, -ear_db));
        }
        peak_db = std::max(peak_db, ear_db);
    }
    return peak_db;
}

std::string correction_file_name(const CatalogueEntry& entry, std::string_view text) {
    std::string stem = (entry.name + " by " + entry.measured_by).substr(0, longest_file_stem);
    std::ranges::replace_if(
        stem, [](unsigned char c) { return std::isalnum(c) == 0 && c != ' '; }, '_');
    return fmt::format("{} {:08x}.txt", stem, static_cast<std::uint32_t>(stable_hash(text)));
}

}  // namespace

Correction make_correction(const CatalogueEntry& entry, std::string_view downloaded,
                           const std::string& url) {
    std::string text =
        fmt::format("# {}, measured by {}, from AutoEq\n", entry.name, entry.credit());
    if (const double peak_db = correction_peak_db(parse_lone_equaliser(downloaded, url), url);
        peak_db > preamp_step_db) {
        text += fmt::format("Preamp: {:.2f} dB\n", -peak_db);
    }
    text += downloaded;
    text += text.ends_with('\n') ? "" : "\n";
    // The heading must not have changed how the rest reads, as it would before UTF-16.
    correction_peak_db(parse_lone_equaliser(text, url), url);
    return {correction_file_name(entry, text), text};
}

}  // namespace upmix::cli
