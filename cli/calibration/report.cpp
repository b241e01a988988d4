#include "cli/calibration/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "cli/control/json.hpp"

namespace upmix::cli {
namespace {

using calibration::SpeakerResult;

constexpr std::size_t steps_per_column = 4;
constexpr int plot_rows = 3;
constexpr double plot_row_db = 10;
constexpr double plot_floor_db = -15;
constexpr std::size_t plot_margin = 12;

std::string in_tenths(const std::vector<double>& numbers) {
    std::vector<std::string> texts(numbers.size());
    std::ranges::transform(numbers, texts.begin(),
                           [](double number) { return fmt::format("{:.1f}", number); });
    return with_commas(texts);
}

std::string plot_of(const SpeakerResult& speaker) {
    constexpr std::array<std::string_view, 9> bars{" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    std::string text;
    for (int row = plot_rows - 1; row >= 0; --row) {
        const double bottom_db = plot_floor_db + row * plot_row_db;
        text +=
            fmt::format("{:4}{:+4.0f} dB ", row == plot_rows - 1 ? info(speaker.speaker).label : "",
                        bottom_db + plot_row_db / 2);
        for (std::size_t at = 0; at + steps_per_column <= speaker.tone.measured_db.size();
             at += steps_per_column) {
            const auto eighths = [&](const std::vector<double>& levels) {
                const double db = *std::max_element(&levels[at], &levels[at] + steps_per_column);
                return std::lround(std::clamp(8 * (db - bottom_db) / plot_row_db, 0.0, 8.0));
            };
            const long kept = eighths(speaker.tone.corrected_db);
            text += eighths(speaker.tone.measured_db) >= kept + 3 ? "░" : bars.at(kept);
        }
        text += '\n';
    }
    return text;
}

std::string frequency_axis() {
    const std::vector<double>& hz = calibration::tone_frequencies();
    std::string axis;
    for (const auto& [tick, label] : {std::pair{20, "20"},
                                      {50, "50"},
                                      {100, "100"},
                                      {300, "300"},
                                      {1'000, "1k"},
                                      {3'000, "3k"},
                                      {10'000, "10k Hz"}}) {
        axis.resize(
            plot_margin + (std::ranges::lower_bound(hz, tick) - hz.begin()) / steps_per_column,
            ' ');
        axis += label;
    }
    return axis + "\n" + std::string(plot_margin, ' ') + "░ is what the cuts take away\n\n";
}

std::string row_of(const SpeakerResult& speaker) {
    if (!speaker.heard) {
        return fmt::format("{:8}missing\n", info(speaker.speaker).label);
    }
    std::vector<std::string> cuts;
    for (const EqFilter& cut : speaker.tone.cuts) {
        cuts.push_back(fmt::format("{:.0f} dB at {:.0f} Hz", cut.gain_db, cut.hz));
    }
    return fmt::format(
        "{:8}{:5.2f} m  {:5.1f} dB  {:9} {:3.0f} Hz   {}\n", info(speaker.speaker).label,
        speaker.distance_m, speaker.trim_db, speaker.inverted ? "reversed" : "normal",
        std::max(speaker.tone.pass_band.bass.hz, 20.0), cuts.empty() ? "none" : with_commas(cuts));
}

std::string json_sentences(std::vector<std::string> sentences) {
    std::ranges::transform(sentences, sentences.begin(), json_string);
    return fmt::format("[{}]", with_commas(sentences));
}

std::string json_speaker(const SpeakerResult& speaker) {
    const std::string start =
        fmt::format(R"("label": "{}", "heard": {})", info(speaker.speaker).label, speaker.heard);
    if (!speaker.heard) {
        return '{' + start + '}';
    }
    std::vector<std::string> cuts;
    for (const EqFilter& cut : speaker.tone.cuts) {
        cuts.push_back(
            fmt::format(R"({{"hz": {}, "gain_db": {}, "q": {}}})", cut.hz, cut.gain_db, cut.q));
    }
    return fmt::format(R"({{{}, "distance_m": {:.3f}, "lag_ms": {:.2f}, )"
                       R"("trim_db": {:.2f}, "invert": {}, "cutoff_hz": {:.0f}, )"
                       R"("cuts": [{}], "measured_db": [{}], "corrected_db": [{}]}})",
                       start, speaker.distance_m, speaker.lag_ms.value_or(0), speaker.trim_db,
                       speaker.inverted, speaker.tone.pass_band.bass.hz, with_commas(cuts),
                       in_tenths(speaker.tone.measured_db), in_tenths(speaker.tone.corrected_db));
}

}  // namespace

std::string calibration_text(const calibration::Calibration& result) {
    std::string plots;
    std::string table = "Speaker Distance    Trim  Polarity  Down to  Cuts\n";
    for (const SpeakerResult& speaker : result.speakers) {
        plots += speaker.heard ? plot_of(speaker) : "";
        table += row_of(speaker);
    }
    std::string text = plots + frequency_axis() + table + '\n';
    if (result.crossover_hz) {
        text += fmt::format("The subwoofer takes over below {} Hz.\n", *result.crossover_hz);
    }
    for (const std::vector<std::string>* sentences : {&result.notes, &result.faults}) {
        for (const std::string& sentence : *sentences) {
            text += sentence + '\n';
        }
    }
    return text;
}

std::string calibration_json(const calibration::Calibration& result,
                             const calibration::Survey& survey) {
    std::vector<std::string> speakers(result.speakers.size());
    std::ranges::transform(result.speakers, speakers.begin(), json_speaker);
    return fmt::format(
        R"({{"speakers": [{}], "hz": [{}], "crossover_hz": {}, "latency_ms": {:.1f}, )"
        R"("drift_ppm": {:.1f}, "notes": {}, "faults": {}}})",
        with_commas(speakers), in_tenths(calibration::tone_frequencies()),
        result.crossover_hz ? fmt::format("{}", *result.crossover_hz) : "null",
        1e3 * survey.latency_s, 1e6 * survey.drift, json_sentences(result.notes),
        json_sentences(result.faults));
}

}  // namespace upmix::cli
