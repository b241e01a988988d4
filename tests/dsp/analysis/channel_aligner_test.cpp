#include "dsp/analysis/channel_aligner.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "dsp/transform/stft.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {
namespace {

/// The delay in force at each frame of `input`.
Signal delays_found(const Audio& input) {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    StftAnalyser analyser(timing.hop, best_simd());
    ChannelAligner aligner(timing, best_simd());
    SpectrumPair spectra(timing.bins());
    return by_hops(input, timing.hop, 1, [&](const Block& in, Block& out) {
        analyser.process(in[0], in[1], spectra);
        aligner.observe(spectra);
        std::ranges::fill(out[0], aligner.delay());
    })[0];
}

}  // namespace

TEST_CASE("the delay between spaced microphones is found, on either side and in noise") {
    const Signal source = pink_noise(0.5, 1);
    for (const std::size_t lag : {3U, 26U, 45U}) {
        const Audio spaced = mixed({source, delayed(source, lag)}, diffuse_noise(0.5, 2), 0.5F);
        const auto expected = static_cast<float>(lag);
        CHECK(std::abs(delays_found(spaced).back() - expected) < 0.1);
        CHECK(std::abs(delays_found({spaced[1], spaced[0]}).back() + expected) < 0.1);
    }
}

TEST_CASE("after silence, a delay is found within two hops") {
    const Signal word = delayed(pink_noise(0.5, 1), frames_in(0.3));
    CHECK(std::abs(delays_found({word, delayed(word, 26)})[frames_in(0.32)] - 26) < 0.2);
}

TEST_CASE("matrix surround, rooms and panned sources are never taken for a delay") {
    const Audio surround = matrix_encoded(pink_noise(1, 1), Speaker::rear_left);
    for (const Audio& input :
         {surround, matrix_encoded(talker(1, 1), Speaker::rear_right), stereo(sine(1000, 1), 1, -1),
          mixed(surround, panned(talker(1, 2), 0), 4),
          mixed(surround, panned(white_noise(1, 2), 0)), diffuse_noise(1, 3), backing(1, 4),
          stereo(talker(1, 5), 1, 0), panned(plucked_notes(1, 6), 6)}) {
        CHECK(peak(delays_found(input)) == 0);
    }
}

}  // namespace upmix::test
