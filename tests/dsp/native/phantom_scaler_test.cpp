#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "dsp/native/multichannel_ratio.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

using RatioMix = MixingVector;

/// The ratio's mean over the bins, at the end of `audio`.
double mean_ratio(const Audio& audio, const std::vector<RatioMix>& signals, const RatioMix& downmix,
                  float exponent = 1) {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    ChannelStft stft(timing, audio.size(), 0, best_simd());
    MultichannelRatio ratio(timing, signals, downmix, best_simd());
    Block block(audio.size(), timing.hop);
    ChannelSpectra spectra(audio.size(), timing.bins());
    std::span<const float> last;
    for (std::size_t at = 0; at + timing.hop <= audio[0].size(); at += timing.hop) {
        for (std::size_t channel = 0; channel < audio.size(); ++channel) {
            std::copy_n(&audio[channel][at], timing.hop, block[channel].begin());
        }
        stft.analyse(block, ChannelSet().set(), spectra);
        last = ratio.process(spectra, 200, exponent);
    }
    return std::accumulate(last.begin(), last.end(), 0.0) / static_cast<double>(last.size());
}

/// What the settings do to the level of `part` while `rest` plays too.
double gain_in_mix_db(const Audio& part, const Audio& rest, const Parameters& parameters,
                      const Format& format) {
    const auto own_energy = [&](const Parameters& settings) {
        return energy(mixed(render(mixed(rest, part), settings, format),
                            render(mixed(rest, part, -1), settings, format), -1));
    };
    return ratio_db(own_energy(parameters), own_energy({}));
}

/// A voice's harmonics in the centre channel, as a phantom, and in all five speakers.
std::vector<Audio> voice_placements() {
    Signal voice = silence(0.5);
    for (const double hz : {330, 660, 990, 1320}) {
        voice = mixed(voice, sine(hz, 0.5, 0.03F));
    }
    Audio everywhere(6, scaled(voice, 0.5F));
    everywhere[3] = silence(0.5);
    return {padded({voice}, 6, 2), padded(panned(voice, 0), 6), everywhere};
}

}  // namespace

TEST_CASE("the ratio of N channels is 1/N for a shared source and 1 for any other") {
    const std::vector<RatioMix> each{{{0, 1}}, {{1, 1}}, {{2, 1}}, {{3, 1}}, {{4, 1}}};
    const RatioMix sum{{0, 1}, {1, 1}, {2, 1}, {3, 1}, {4, 1}};
    const Signal noise = white_noise(0.1, 1);
    for (const float exponent : {1.0F, 2.0F}) {
        CHECK(mean_ratio(Audio(5, noise), each, sum, exponent) ==
              doctest::Approx(0.2).epsilon(1e-3));
        CHECK(mean_ratio(padded({noise}, 5, 3), each, sum, exponent) ==
              doctest::Approx(1).epsilon(1e-3));
    }
    CHECK(std::abs(mean_ratio(unrelated_noise(5, 0.6, 1), each, sum) - 1) < 0.05);
}

TEST_CASE("the ratio takes any mixing vectors, such as side over mid (19)") {
    CHECK(mean_ratio(stereo(white_noise(0.1, 1), 3, 1), {{{0, 1}, {1, -1}}}, {{0, 1}, {1, 1}}) ==
          doctest::Approx(0.25).epsilon(1e-3));
}

TEST_CASE("centre gain lifts a voice above its background in real surround") {
    Parameters dialogue;
    dialogue.centre.gain_db = 9;
    Audio background = scaled(unrelated_noise(6, 0.5, 1), 0.4F);
    background[2] = background[3] = silence(0.5);
    for (const std::string_view output : {"5.1", "2.0"}) {
        const Format format = format_of("5.1", output);
        for (const Audio& voice : voice_placements()) {
            CHECK(gain_in_mix_db(voice, background, dialogue, format) -
                      gain_in_mix_db(background, voice, dialogue, format) >
                  6);
        }
    }
}

TEST_CASE("centre attenuation removes a voice from real surround, and spares a lone instrument") {
    const Format format = format_of("5.1", "5.1");
    for (const CentreCurve curve : {CentreCurve::linear, CentreCurve::reciprocal}) {
        Parameters karaoke;
        karaoke.centre.attenuation = 4;
        karaoke.centre.curve = curve;
        for (const Audio& voice : voice_placements()) {
            for (const std::size_t channel : {0, 5}) {
                const Audio instrument = padded({sine(2000, 0.5)}, 6, channel);
                CHECK(gain_in_mix_db(voice, instrument, karaoke, format) < -20);
                CHECK(std::abs(gain_in_mix_db(instrument, voice, karaoke, format)) < 1);
            }
        }
    }
}

}  // namespace upmix::test
