#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>

#include "tests/cli/sound_file.hpp"
#include "tests/equaliser/reading.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

std::string preset_with(std::string_view name, std::string_view members) {
    return fmt::format(R"({{"output": {{"plugins_order": ["{0}"], "{0}": {{{1}}}}}}})", name,
                       members);
}

std::string apo_band(int number, int hz, std::string_view more = R"("mute": false)") {
    return fmt::format(
        R"json("band{}": {{"mode": "APO (DR)", "frequency": {}, "gain": -6, "q": 2, {}}})json",
        number, hz, more);
}

}  // namespace

TEST_CASE("an EasyEffects band has the curve that its plug-in gives") {
    struct Case {
        std::string_view type;
        std::string_view mode;
        int slope;
        std::array<double, 3> db;
    };
    // Measured from LSP's Parametric Equalizer 1.2.35, for 1 kHz, 9 dB and a Q of 1.5.
    constexpr std::array hz{500.0, 900.0, 1'600.0};
    for (const auto& [type, mode, slope, db] : std::vector<Case>{
             {"Bell", "RLC (BT)", 1, {2.48, 8.44, 4.11}},
             {"Bell", "RLC (BT)", 2, {3.55, 8.72, 5.40}},
             {"Bell", "BWC (BT)", 1, {1.62, 12.29, 6.73}},
             {"Bell", "LRX (BT)", 1, {1.37, 12.34, 1.51}},
             {"Bell", "APO (DR)", 1, {1.62, 8.07, 2.97}},
             {"Hi-pass", "RLC (BT)", 2, {-21.30, 1.45, 4.12}},
             {"Hi-pass", "LRX (BT)", 1, {-31.77, -7.79, 6.40}},
             {"Hi-shelf", "BWC (BT)", 2, {-4.14, 1.10, 12.66}},
             {"Lo-pass", "BWC (BT)", 2, {0.31, 0.27, -25.26}},
             {"Lo-shelf", "RLC (BT)", 1, {10.31, 6.62, -1.37}},
             {"Lo-shelf", "APO (DR)", 1, {10.79, 7.18, -2.27}},
             {"Notch", "RLC (BT)", 1, {-1.08, -11.84, -2.22}},
             {"Resonance", "RLC (BT)", 2, {1.03, 7.73, 2.08}},
             {"Bandpass", "BWC (BT)", 1, {2.67, 1.36, 1.90}},
             {"Ladder-pass", "RLC (BT)", 1, {10.41, 9.79, 10.07}},
             {"Ladder-rej", "BWC (BT)", 1, {0.10, -0.29, -0.20}},
         }) {
        const std::string preset = preset_with(
            "equalizer#0",
            fmt::format(R"("left": {{"band0": {{"type": "{}", "mode": "{}", "slope": "x{}",)"
                        R"("frequency": 1000, "gain": 9, "q": 1.5}}}})",
                        type, mode, slope));
        INFO(preset);
        for (std::size_t n = 0; n < hz.size(); ++n) {
            CHECK(std::abs(gain_of(preset, hz[n]) - db[n]) < 0.02);
        }
    }
}

TEST_CASE("an EasyEffects equaliser's gains, sides, mute and solo count") {
    const auto peak_at = [](double hz) {
        return std::vector<EqFilter>{{EqFilter::Type::peak, hz, -6, 2}};
    };
    const std::string sides = fmt::format(
        R"("input-gain": -2, "output-gain": "-1", "num-bands": 2, "left": {{{}, {}, {}}}, "right": {{{}, {}}})",
        apo_band(0, 100), apo_band(1, 200, R"("mute": true)"), apo_band(2, 300), apo_band(0, 400),
        apo_band(1, 500, R"("solo": true)"));
    const std::string linked = preset_with("equalizer", sides);
    CHECK(curve_of(linked, 1).filters == peak_at(100));
    CHECK(curve_of(linked, 1).gain_db == -3);

    const std::string split = preset_with(
        "equalizer#0", sides + R"(, "split-channels": true, "balance": 90, "pitch-right": 12)");
    for (std::size_t channel = 0; channel < 6; ++channel) {
        const bool right = channel == 1 || channel == 5;
        CHECK(curve_of(split, channel).filters == peak_at(right ? 1'000 : 100));
        CHECK(curve_of(split, channel).gain_db == doctest::Approx(right ? -3 : -23));
    }
    CHECK(curve_of(preset_with("equalizer#0", sides + R"(, "bypass": true)")) == EqCurve{});
}

TEST_CASE("an EasyEffects preset's other effects are named, unless they are off") {
    const EqualiserFile file = parse_equaliser(
        fmt::format(
            R"({{"output": {{"plugins_order": ["gate#0", "equalizer#0", "limiter#0", "reverb#0"],)"
            R"("gate#0": {{"bypass": true}}, "equalizer#0": {{"left": {{{}}}}}}}}})",
            apo_band(0, 100)),
        "eq.json");
    REQUIRE(file.warnings.size() == 1);
    CHECK(file.warnings[0].starts_with("eq.json: "));
    CHECK(file.warnings[0].ends_with("left out: limiter, reverb"));
}

TEST_CASE("an EasyEffects convolver finds its response, and has its gain, width and dry sound") {
    const ScratchFolder folder;
    folder.write("irs/README", "");
    save_sound(folder.path("irs/hall.v2.irs"), {{0.3F, 0.4F}, {0.1F, 0.0F}});
    const auto right_taps = [&](std::string_view members) {
        const std::string path =
            folder.write("output/mine.json", preset_with("convolver#0", members));
        return read_equaliser(path).curve(layout_named("2.0"), 1).impulses.at(0)->taps;
    };
    CHECK(right_taps(R"("kernel-name": "hall.v2")")[0] == doctest::Approx(0.2));
    CHECK(right_taps(R"("kernel-path": "/gone/hall.v2.irs", "autogain": false)")[0] ==
          doctest::Approx(0.1));
    CHECK(right_taps(R"("kernel-name": "hall.v2", "autogain": false, "ir-width": 0)")[1] ==
          doctest::Approx(0.4));
    CHECK(right_taps(R"("kernel-name": "hall.v2", "dry": 0, "wet": -20)")[0] ==
          doctest::Approx(1.02));
    CHECK(refusal_of([&] {
              return right_taps(R"("kernel-name": "no such hall")");
          }).find("\"no such hall.irs\" is missing") != std::string::npos);
}

}  // namespace upmix::test
