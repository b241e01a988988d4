#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "config/configuration.hpp"
#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

// Speech holds little above its Nyquist frequency, and a low rate keeps these scenes quick.
constexpr int preset_rate = recorded_speech_rate;

Process with_preset(const std::string& name, const Format& format) {
    Configuration configuration;
    configuration.switch_preset(name);
    return [parameters = configuration.resolve().parameters, format](const Audio& input) {
        return render(input, parameters, format);
    };
}

double change_db(const Audio& output, const Audio& input) {
    return ratio_db(energy(output), energy(input));
}

/// A centred sound as the layout `input` carries it.
Audio centred_in(std::string_view input, const Signal& signal) {
    const Layout& layout = layout_named(input);
    const auto centre = layout.channel_of(Speaker::centre);
    return centre ? padded({signal}, layout.size(), *centre) : panned(signal, 0);
}

/// What a preset does to a voice and to a band in the same place, against the defaults.
struct VoiceOverBand {
    VoiceOverBand(const std::string& preset, std::string_view input, std::string_view output) {
        static const Signal speech = recorded_speech(preset_rate);
        static const Signal music =
            with_rms(mixed(plucked_notes(3, 1, preset_rate), pink_noise(3, 2, preset_rate), 0.5F));
        const Format format = complete_format(input, output, preset_rate);
        const Audio voice = centred_in(input, speech);
        const Audio band = centred_in(input, music);
        const Followed plain(with_preset("auto", format), voice, band);
        const Followed out(with_preset(preset, format), voice, band);
        voice_db = change_db(out.part, plain.part);
        band_db = change_db(out.rest, plain.rest);
    }

    double voice_db;
    double band_db;
};

constexpr std::array<std::array<std::string_view, 2>, 8> preset_formats{{
    {"2.0", "2.0"},
    {"2.0", "7.1.4"},
    {"2.0", "1.0"},
    {"2.0", "headphones"},
    {"1.0", "5.1"},
    {"1.0", "2.0"},
    {"5.1", "5.1"},
    {"5.1", "headphones"},
}};

}  // namespace

TEST_CASE("under every preset, plain is the input less the listener's attenuation") {
    const Audio input = diffuse_noise(1, 1, preset_rate);
    const Audio wanted{scaled(input[0], 0.1F), scaled(input[1], 0.1F)};
    for (const std::string& name : preset_names({})) {
        CAPTURE(name);
        const Configuration off({}, {{"preset", name}, {"plain", true}, {"output.gain_db", -20.0}});
        const Audio output =
            render(input, off.resolve().parameters, complete_format("2.0", "2.0", preset_rate));
        CHECK(total_error_db(output, wanted) < -100);
    }
}

TEST_CASE("the dialogue preset lifts a voice over a band in the same place, and keeps its level") {
    for (const auto& formats : preset_formats) {
        INFO(formats[0], " to ", formats[1]);
        const VoiceOverBand out("dialogue", formats[0], formats[1]);
        CHECK(out.voice_db - out.band_db > 4);
        CHECK(std::abs(out.voice_db) < 2);
    }
}

TEST_CASE("the karaoke preset takes a voice from a band in the same place") {
    for (const auto& formats : preset_formats) {
        INFO(formats[0], " to ", formats[1]);
        const VoiceOverBand out("karaoke", formats[0], formats[1]);
        CHECK(out.voice_db < -7);
        CHECK(out.band_db > -3);
    }
}

TEST_CASE("the karaoke preset keeps a centred bass line") {
    const Audio bass = panned(sine(55, 3, 0.07F, preset_rate), 0);
    const Followed out(with_preset("karaoke", format_of("2.0", "2.0", preset_rate)), bass,
                       panned(recorded_speech(preset_rate), 0));
    CHECK(change_db(out.part, bass) > -1);
}

TEST_CASE("the party preset plays any music from every speaker, the corners within 4 dB") {
    const Signal mono = pink_noise(1, 1, preset_rate);
    const Audio room = diffuse_noise(1, 2, preset_rate);
    for (const Audio& in : {Audio{mono}, panned(mono, 0), mixed(panned(mono, 0), room, 1.5F)}) {
        for (const std::string_view output : {"4.1", "5.1", "7.1", "5.1.4"}) {
            INFO(in.size(), " channels to ", output);
            const Format format = format_of(in.size() == 1 ? "1.0" : "2.0", output, preset_rate);
            const Audio out = with_preset("party", format)(in);
            std::vector<double> corners_db;
            for (std::size_t channel = 0; channel < out.size(); ++channel) {
                const double level_db = change_db({out[channel]}, in);
                const Zone zone = format.output->channels[channel].zone();
                CHECK(level_db > -28);
                if (zone != Zone::centre && zone != Zone::lfe) {
                    corners_db.push_back(level_db);
                }
            }
            CHECK(std::ranges::max(corners_db) - std::ranges::min(corners_db) < 4);
        }
    }
}

TEST_CASE("the night preset brings scenes 30 dB apart to 5 to 15 dB, in stereo and real 5.1") {
    constexpr int rate = 8'000;
    const Signal words = scaled(recorded_speech(rate), 0.1F);
    for (const std::string_view input : {"2.0", "5.1"}) {
        CAPTURE(input);
        const Format format = format_of(input, "5.1", rate);
        const Audio quiet = centred_in(input, words);
        Audio loud = unrelated_noise(quiet.size(), 3, 1, rate);
        loud = scaled(loud, db_to_gain(static_cast<float>(30 - change_db(loud, quiet))));
        const Audio out = with_preset(
            "night", format)(in_sequence(in_sequence(quiet, quiet), in_sequence(loud, loud)));
        const double apart_db = change_db(excerpt(out, 9, 12, rate), excerpt(out, 3, 5.9, rate));
        CHECK(apart_db > 5);
        CHECK(apart_db < 15);
    }
}

TEST_CASE("the night preset keeps a voice clear, and raises no hiss") {
    const VoiceOverBand out("night", "2.0", "2.0");
    CHECK(out.voice_db - out.band_db > 1);
    const Audio hiss = scaled(unrelated_noise(2, 3, 1, 8'000), 0.01F);
    CHECK(change_db(with_preset("night", format_of("2.0", "2.0", 8'000))(hiss), hiss) < 0.5);
}

}  // namespace upmix::test
