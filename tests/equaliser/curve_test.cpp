#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>

#include "engine/equaliser/loader.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

using Response = std::complex<double>;
/// The gain in dB at a frequency.
using Wanted = std::function<double(double)>;

constexpr std::string_view autoeq_text =
    "Preamp: -6.2 dB\n"
    "Filter 1: ON LSC Fc 105 Hz Gain 5.5 dB Q 0.70\n"
    "Filter 2: ON PK Fc 32 Hz Gain -7.0 dB Q 6.00\n"
    "Filter 3: ON PK Fc 1800 Hz Gain -3.1 dB Q 1.41\n"
    "Filter 4: ON PK Fc 3300 Hz Gain 4.0 dB Q 4.00\n"
    "Filter 5: ON HSC Fc 10000 Hz Gain -4.0 dB Q 0.70\n";

/// The Cookbook's analogue prototypes, through the bilinear transform.
double autoeq_db(double hz, int rate) {
    const auto s_at = [&](double centre_hz) {
        return Response(0, std::tan(std::numbers::pi * hz / rate) /
                               std::tan(std::numbers::pi * centre_hz / rate));
    };
    const auto peak = [](Response s, double db, double q) {
        const double a = std::pow(10, db / 40);
        return (s * s + s * a / q + 1.0) / (s * s + s / (a * q) + 1.0);
    };
    const auto low_shelf = [](Response s, double db, double q) {
        const double a = std::pow(10, db / 40);
        return a * (s * s + s * std::sqrt(a) / q + a) / (a * s * s + s * std::sqrt(a) / q + 1.0);
    };
    return -6.2 + 20 * std::log10(std::abs(low_shelf(s_at(105), 5.5, 0.7) * peak(s_at(32), -7, 6) *
                                           peak(s_at(1'800), -3.1, 1.41) * peak(s_at(3'300), 4, 4) *
                                           low_shelf(1.0 / s_at(10'000), -4, 0.7)));
}

Format equalised(const EqualiserPaths& paths, std::string_view layout, int rate) {
    Format format = format_of(layout, layout, rate);
    const EqualiserLoader::Result loaded = EqualiserLoader().load(paths, *format.output, rate);
    REQUIRE(loaded.problem == "");
    format.equaliser = loaded.design;
    return format;
}

constexpr float impulse_level = 0.05F;
constexpr double impulse_at_s = 0.1;

/// The whole engine's response on each channel, `impulse_at_s` late.
Audio responses(const EqualiserPaths& paths, int rate, std::string_view layout = "1.0",
                Parameters parameters = {}) {
    const Format format = equalised(paths, layout, rate);
    Audio in(format.input->size(), silence(3, rate));
    for (Signal& channel : in) {
        channel[frames_in(impulse_at_s, rate)] = impulse_level;
    }
    parameters.upmix_input = UpmixInput::never;
    parameters.bass.mode = BassMode::off;
    return scaled(render(in, parameters, format), 1 / impulse_level);
}

double gain_db_at(const Signal& response, double hz, int rate) {
    const Response step = std::polar(1.0, 2 * std::numbers::pi * hz / rate);
    Response sum;
    for (const float tap : response) {
        sum = sum * step + Response(tap);
    }
    return 20 * std::log10(std::abs(sum));
}

/// In sixths of an octave from 20 Hz up.
double worst_error_db(const Signal& response, int rate, const Wanted& wanted) {
    double worst = 0;
    for (int step = 0; step < 60; ++step) {
        if (const double hz = 20 * std::exp2(step / 6.0); hz < 0.44 * rate) {
            worst = std::max(worst, std::abs(gain_db_at(response, hz, rate) - wanted(hz)));
        }
    }
    return worst;
}

}  // namespace

TEST_CASE("filters follow the Cookbook at every rate") {
    const ScratchFolder folder;
    const EqualiserPaths paths{folder.write("eq.txt", autoeq_text), {}};
    for (const int rate : {22'050, 44'100, 48'000, 96'000, 192'000}) {
        CAPTURE(rate);
        CHECK(worst_error_db(responses(paths, rate)[0], rate,
                             [&](double hz) { return autoeq_db(hz, rate); }) < 0.02);
    }
}

TEST_CASE("a filter beyond Nyquist keeps its skirt") {
    const ScratchFolder folder;
    const std::string path = folder.write("eq.txt", "Filter: ON PK Fc 10000 Hz Gain 9 dB Q 0.7");
    const EqCurve curve = read_equaliser(path).curve(layout_named("1.0"), 0);
    CHECK(worst_error_db(responses({path, {}}, 16'000)[0], 16'000,
                         [&](double hz) { return response_db(curve, std::array{hz})[0]; }) < 0.1);
}

TEST_CASE("a band at or past 24 kHz plays where the rate has room, and else as its bass does") {
    const ScratchFolder folder;
    const std::string path = folder.write("eq.txt",
                                          "Filter: ON PK Fc 24000 Hz Gain 5 dB Q 9\n"
                                          "Filter: ON LSC Fc 60000 Hz Gain -2 dB Q 0.7\n"
                                          "Filter: ON LP Fc 90000 Hz BW Oct 2");
    for (const int rate : {44'100, 48'000}) {
        CHECK(worst_error_db(responses({path, {}}, rate)[0], rate, [](double) { return -2; }) <
              0.01);
    }
    CHECK(gain_db_at(responses({path, {}}, 96'000)[0], 24'000, 96'000) ==
          doctest::Approx(3).epsilon(0.01));
}

TEST_CASE("true stereo feeds each side to the other, between the lines around it") {
    const ScratchFolder folder;
    save_sound(folder.path("ir.wav"), {{1.0F}, {0.5F}, {0.25F}, {0.75F}});
    const std::string path = folder.write(
        "eq.txt",
        "Channel: L\nDelay: 1 ms\nChannel: all\nConvolution: ir.wav\nChannel: R\nDelay: 3 ms");
    Parameters plain;
    plain.plain = true;
    Audio in(2, silence(0.5));
    in[0][1'000] = 0.1F;
    in[1][2'000] = 0.1F;
    const Audio out = render(in, plain, equalised({path, {}}, "2.0", default_rate));
    CHECK(out[0][1'048] == doctest::Approx(0.1));
    CHECK(out[1][1'192] == doctest::Approx(0.05));
    CHECK(out[0][2'000] == doctest::Approx(0.025));
    CHECK(out[1][2'144] == doctest::Approx(0.075));
}

TEST_CASE("the same curve as a GraphicEQ or an impulse response is within 0.1 dB at every rate") {
    const ScratchFolder folder;
    const Wanted wanted = [](double hz) { return autoeq_db(hz, 44'100); };
    std::string graphic = "GraphicEQ: ";
    for (int step = 0; step <= 1'050; ++step) {
        const double hz = 10 * std::exp2(step / 96.0);
        graphic += std::to_string(hz) + " " + std::to_string(wanted(hz)) + "; ";
    }
    const Audio impulse = responses({folder.write("eq.txt", autoeq_text), {}}, 44'100);
    save_sound(folder.path("eq.wav"), excerpt(impulse, impulse_at_s, 1.5, 44'100), float_wav,
               44'100);
    for (const std::string& path : {folder.write("graphic.txt", graphic), folder.path("eq.wav")}) {
        for (const int rate : {16'000, 44'100, 48'000, 96'000, 192'000}) {
            INFO(path, " at ", rate);
            CHECK(worst_error_db(responses({path, {}}, rate)[0], rate, wanted) < 0.1);
        }
    }
}

TEST_CASE("a graphic equaliser's corners are met") {
    const ScratchFolder folder;
    const std::string path = folder.write("eq.txt", "GraphicEQ: 25 4; 40 -4; 63 4; 100 -6; 1000 0");
    const Signal response = responses({path, {}}, default_rate)[0];
    for (const auto& [hz, db] : {std::pair{20, 4}, {25, 4}, {40, -4}, {63, 4}, {100, -6}}) {
        CHECK(std::abs(gain_db_at(response, hz, default_rate) - db) < 0.1);
    }
}

TEST_CASE("a speaker's file adds to output.eq, and a resampled one leaves the speakers in time") {
    const ScratchFolder folder;
    save_sound(folder.path("half.wav"), {{0.5F}}, float_wav, 44'100);
    EqualiserPaths paths{folder.write("all.txt", "Preamp: -3 dB\nChannel: R\nDelay: 1 ms"), {}};
    paths.speakers[index(Speaker::centre)] = folder.path("half.wav");
    const Audio out = responses(paths, default_rate, "5.1");
    const auto arrival = [&](std::size_t channel) {
        return std::ranges::max_element(out[channel]) - out[channel].begin();
    };
    CHECK(arrival(0) == frames_in(impulse_at_s));
    CHECK(arrival(1) == arrival(0) + 48);
    CHECK(arrival(2) == arrival(0));
    CHECK(gain_db_at(out[0], 1'000, default_rate) == doctest::Approx(-3).epsilon(0.005));
    CHECK(gain_db_at(out[2], 1'000, default_rate) == doctest::Approx(-9.02).epsilon(0.005));

    Parameters bypass;
    bypass.bypass = true;
    const Audio untouched = responses(paths, default_rate, "5.1", bypass);
    CHECK(untouched[1][frames_in(impulse_at_s)] == doctest::Approx(1));
}

TEST_CASE("an equaliser never allocates, and no boost takes the output past full scale") {
    const ScratchFolder folder;
    save_sound(folder.path("ir.wav"), {{1.0F}, {0.5F}, {0.25F}, {0.75F}});
    const std::string path = folder.write("eq.txt", "GraphicEQ: 25 4; 40 -4\nConvolution: ir.wav");
    EqPaths paths = read_equaliser(path).paths(layout_named("1.0"), 0);
    paths.direct.filters.assign(100, {EqFilter::Type::peak, 1'000, 60, 1});
    Format format = format_of("1.0", "1.0");
    format.equaliser = std::make_shared<EqDesign>(design_equaliser({&paths, 1}, default_rate));
    Upmixer upmixer(format, {});
    const Signal in = white_noise(0.5, 1);
    Signal out(in.size());
    CHECK(heap_calls_in([&] {
              upmixer.process(std::array{in.data()}, std::array{out.data()}, in.size());
              upmixer.reset();
          }) == 0);
    CHECK(std::ranges::all_of(out, [](float sample) { return std::abs(sample) <= 1; }));
}

}  // namespace upmix::test
