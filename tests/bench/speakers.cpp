// What the layouts, the downmix, bass management and the leveller make of real recordings.

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/core/units.hpp"
#include "tests/bench/measurements.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::bench {

using namespace test;

namespace {

/// The least and the greatest of the values that `measure(piece)` returns for all the music.
template <typename Measure>
std::vector<double> range_over(const Recordings& recordings, const Measure& measure) {
    std::vector<double> all;
    for (const Audio& piece : recordings.music) {
        const std::vector<double> values = measure(piece);
        all.insert(all.end(), values.begin(), values.end());
    }
    return {std::ranges::min(all), std::ranges::max(all)};
}

double energy_where(const Audio& output, const Layout& layout,
                    const std::function<bool(const Placement&)>& counts) {
    double sum = 0;
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        sum += counts(layout.channels[channel]) ? energy(output[channel]) : 0;
    }
    return sum;
}

bool is_main(const Placement& place) {
    return place.speaker != Speaker::lfe;
}

std::vector<double> power_gains_db(const Audio& music) {
    std::vector<double> gains;
    for (const Layout& layout : all_layouts()) {
        if (!layout.is_virtual()) {
            const Audio out = render(music, {}, format_of("2.0", layout.name));
            gains.push_back(ratio_db(energy_where(out, layout, is_main), energy(music)));
        }
    }
    return gains;
}

std::vector<double> top_share_db(const Audio& music) {
    const Format format = format_of("2.0", "7.1.4");
    const Audio out = render(music, {}, format);
    const auto is_top = [](const Placement& place) { return place.elevation_deg > 0; };
    return {ratio_db(energy_where(out, *format.output, is_top),
                     energy_where(out, *format.output, is_main))};
}

std::vector<double> stereo_error_db(const Audio& music) {
    const Audio out = render(music, {}, format_of("2.0", "2.0"));
    return {ratio_db(energy(mixed(out, music, -1)), energy(music))};
}

std::vector<double> fold_down_error_db(const Audio& music) {
    Parameters exact;
    exact.downmix.exact = true;
    const Audio out = render(music, exact);
    const Signal others = mixed(out[index(Speaker::centre)], out[index(Speaker::rear_left)]);
    return {error_db(mixed(out[index(Speaker::front_left)], others, sqrt_half), music[0])};
}

std::vector<double> mono_colouring_db(const Audio& music, DownmixMethod method) {
    Parameters parameters;
    parameters.downmix.method = method;
    const auto bands = [](const Signal& signal) { return third_octaves_db(signal, 50, 12'800); };
    std::vector<double> gains = bands(render(music, parameters, format_of("2.0", "1.0"))[0]);
    const std::vector<double> left = bands(music[0]);
    const std::vector<double> right = bands(music[1]);
    for (std::size_t n = 0; n < gains.size(); ++n) {
        gains[n] -= ratio_db(std::pow(10, left[n] / 10) + std::pow(10, right[n] / 10), 1);
    }
    return gains;
}

std::vector<double> bass_sum_db(const Audio& music, BassMode mode) {
    const auto heard = [&](BassMode heard_mode) {
        Parameters parameters;
        parameters.bass.mode = heard_mode;
        const Audio out = render(music, parameters);
        Signal sum(out[0].size());
        for (std::size_t channel = 0; channel < out.size(); ++channel) {
            const bool lfe = channel == index(Speaker::lfe);
            sum = mixed(sum, out[channel], lfe ? db_to_gain(lfe_playback_db) : 1);
        }
        return third_octaves_db(sum, 31, 500);
    };
    std::vector<double> gains = heard(mode);
    std::ranges::transform(gains, heard(BassMode::off), gains.begin(), std::minus<>());
    return gains;
}

// A loud piece, and then speech 30 dB lower. The second half of each counts.
std::vector<double> night_range_db(const Audio& music, const Signal& speech) {
    Parameters night;
    night.dynamics.range_db = 20;
    Audio scenes = scaled(music, db_to_gain(10));
    const Audio quiet = scaled(panned(speech, 0), db_to_gain(-20));
    for (std::size_t side = 0; side < scenes.size(); ++side) {
        scenes[side].insert(scenes[side].end(), quiet[side].begin(), quiet[side].end());
    }
    const Audio out = render(scenes, night);
    const auto gain_db = [&](double end) {
        const double start = end - Recordings::seconds / 2;
        return ratio_db(main_energy(excerpt(out, start, end)), energy(excerpt(scenes, start, end)));
    };
    return {30 + gain_db(Recordings::seconds) - gain_db(2 * Recordings::seconds)};
}

}  // namespace

Table measure_speakers(const Recordings& recordings) {
    const auto row = [&](const char* label, const auto& measure, const auto&... settings) {
        return Table::Row{label, range_over(recordings, [&](const Audio& music) {
                              return measure(music, settings...);
                          })};
    };
    return {"Speakers, in dB",
            {"Least", "Most"},
            1,
            {
                row("`2.0` output less the input", stereo_error_db),
                row("Exact fold-down less the input", fold_down_error_db),
                row("Power of the main speakers over the input's, in all layouts", power_gains_db),
                row("Share of the tops in 7.1.4", top_share_db),
                row("`1.0` output over both inputs, in third octaves", mono_colouring_db,
                    DownmixMethod::comb_free),
                row("The same with `downmix.method=passive`", mono_colouring_db,
                    DownmixMethod::passive),
                row("Mains and subwoofer with `send`, over the mains alone", bass_sum_db,
                    BassMode::send),
                row("The same with `redirect`", bass_sum_db, BassMode::redirect),
                row("Scenes 30 dB apart, after `dynamics.range_db=20`", night_range_db,
                    recordings.speech.front()),
            }};
}

}  // namespace upmix::bench
