#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

/// The labels of the speakers that play `speaker` of the layout `from`.
std::string speakers_playing(Speaker speaker, std::string_view from, std::string_view to) {
    const Format format = format_of(from, to);
    const Audio in =
        padded({white_noise(0.05, 1)}, format.input->size(), *format.input->channel_of(speaker));
    const Audio out = render(in, {}, format);
    std::string labels;
    for (std::size_t channel = 0; channel < out.size(); ++channel) {
        if (ratio_db(energy(out[channel]), energy(in)) > -100) {
            labels += labels.empty() ? "" : " ";
            labels += info(format.output->channels[channel].speaker).label;
        }
    }
    return labels;
}

}  // namespace

TEST_CASE("real surround passes to its own layout bit for bit") {
    for (const Layout& layout : all_layouts()) {
        if (layout.size() != 2 && !layout.is_virtual()) {
            const Audio in = unrelated_noise(layout.size(), 0.1, 1);
            CAPTURE(layout.name);
            CHECK(render(in, {}, format_of(layout.name, layout.name)) == in);
        }
    }
}

TEST_CASE("each channel goes to the nearest speakers") {
    CHECK(speakers_playing(Speaker::rear_left, "5.1", "5.1(side)") == "SL");
    CHECK(speakers_playing(Speaker::side_right, "5.1(side)", "4.0") == "RR");
    CHECK(speakers_playing(Speaker::rear_left, "5.1", "7.1") == "SL");
    CHECK(speakers_playing(Speaker::side_left, "7.1", "5.1") == "RL");
    CHECK(speakers_playing(Speaker::rear_right, "7.1", "3.1") == "FR");
    CHECK(speakers_playing(Speaker::centre, "5.1", "4.1") == "FL FR");
    CHECK(speakers_playing(Speaker::lfe, "5.1", "2.1") == "LFE");
    CHECK(speakers_playing(Speaker::lfe, "5.1", "2.0") == "FL FR");
    CHECK(speakers_playing(Speaker::lfe, "2.1", "5.0") == "FC");
    CHECK(speakers_playing(Speaker::rear_left, "4.0", "1.0") == "FC");
}

TEST_CASE("no channel of any layout is lost or changes level in any other") {
    constexpr int rate = 8'000;
    const Signal burst = in_sequence({white_noise(0.03, 1, rate)}, {silence(0.03, rate)})[0];
    Parameters parameters;
    parameters.upmix_input = UpmixInput::never;
    for (const Layout& from : all_layouts()) {
        for (const Layout& to : all_layouts()) {
            for (std::size_t channel = 0; channel < from.size(); ++channel) {
                if (from.size() != 2 && !to.is_virtual()) {
                    INFO("channel ", channel, " of ", from.name, " to ", to.name);
                    const Audio out = render(padded({burst}, from.size(), channel), parameters,
                                             format_of(from.name, to.name, rate));
                    CHECK(std::abs(ratio_db(energy(out), energy(burst))) < 0.01);
                }
            }
        }
    }
}

TEST_CASE("a fold to fewer speakers makes no comb, and cancels nothing") {
    const Signal noise = white_noise(0.5, 1);
    Audio in = padded(stereo(noise, 1, 1), 6);
    in[4] = delayed(noise, 26);
    in[5] = scaled(noise, -1);
    CHECK(total_error_db(render(in, {}, format_of("5.1", "2.0")), stereo(noise, sqrt2, sqrt2)) <
          -20);
}

TEST_CASE("a passive or exact fold is that of BS.775") {
    Audio in = unrelated_noise(6, 0.1, 1);
    const Audio expected =
        mixed(mixed({in[0], in[1]}, stereo(in[2], 1, 1), sqrt_half), {in[4], in[5]}, sqrt_half);
    Parameters exact;
    exact.downmix.exact = true;
    CHECK(total_error_db(render(in, exact, format_of("5.1", "2.0")), expected) < -120);

    Parameters passive;
    passive.downmix.method = DownmixMethod::passive;
    in[3] = silence(0.1);
    CHECK(total_error_db(render(in, passive, format_of("5.1", "2.0")), expected) < -120);
    CHECK(total_error_db(render(in, passive, format_of("5.1", "1.0")),
                         {scaled(mixed(expected[0], expected[1]), sqrt_half)}) < -120);
}

TEST_CASE("the surround and bass gains act on real surround") {
    const Audio in = unrelated_noise(6, 0.1, 1);
    Parameters parameters;
    parameters.surround.gain_db = -6;
    parameters.bass.gain_db = 4;
    const Audio expected{in[0],
                         in[1],
                         in[2],
                         scaled(in[3], db_to_gain(4)),
                         scaled(in[4], db_to_gain(-6)),
                         scaled(in[5], db_to_gain(-6))};
    CHECK(total_error_db(render(in, parameters, format_of("5.1", "5.1")), expected) < -120);
}

}  // namespace upmix::test
