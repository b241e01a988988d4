#include "dsp/transform/convolver.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <random>

#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

void add_convolution(const Signal& in, const Signal& taps, Signal& sum) {
    for (std::size_t lag = 0; lag < taps.size(); ++lag) {
        for (std::size_t n = lag; n < sum.size(); ++n) {
            sum[n] += taps[lag] * in[n - lag];
        }
    }
}

}  // namespace

TEST_CASE("partitioned convolution equals direct convolution, with no delay") {
    std::mt19937 generator(1);
    const auto noise = [&](std::size_t frames) {
        Signal signal = white_noise(0.02, static_cast<unsigned>(generator()));
        signal.resize(frames);
        return signal;
    };
    for (std::size_t inputs = 1; inputs <= 5; ++inputs) {
        const std::size_t hop = inputs % 2 == 0 ? 64 : 40;
        Audio in;
        std::vector<StereoResponse> responses;
        Audio expected(2, Signal(700));
        for (std::size_t input = 0; input < inputs; ++input) {
            in.push_back(noise(700));
            responses.push_back({noise(1 + generator() % 300), noise(generator() % 300)});
            add_convolution(in.back(), responses.back().left, expected[0]);
            add_convolution(in.back(), responses.back().right, expected[1]);
        }
        for (const Simd simd : supported_simd()) {
            Convolver convolver(hop, responses, simd);
            for (int pass = 0; pass < 2; ++pass) {
                const Audio out = by_hops(in, hop, 2, [&](const Block& block, Block& result) {
                    convolver.process(block, result[0], result[1]);
                });
                CHECK(error_db(out[0], expected[0]) < -110);
                CHECK(error_db(out[1], expected[1]) < -110);
                convolver.reset();
            }
        }
    }
}

TEST_CASE("a change of the first inputs' filters fades over one hop, and leaves the others") {
    constexpr std::size_t hop = 32;
    constexpr std::size_t fades_from = 5 * hop;
    const auto noise = [](std::size_t frames, unsigned seed) {
        Signal signal = white_noise(0.02, seed);
        signal.resize(frames);
        return signal;
    };
    const Audio in{noise(10 * hop, 1), noise(10 * hop, 2)};
    const std::array<StereoResponse, 2> before{{{noise(100, 3), {}}, {noise(150, 4), {}}}};
    StereoResponse after = before[0];
    std::ranges::copy(noise(hop + 1, 5), after.left.begin());

    Audio ends(2, Signal(in[0].size()));
    add_convolution(in[1], before[1].left, ends[0]);
    ends[1] = ends[0];
    add_convolution(in[0], before[0].left, ends[0]);
    add_convolution(in[0], after.left, ends[1]);
    Signal expected(in[0].size());
    for (std::size_t n = 0; n < expected.size(); ++n) {
        const float t = std::clamp((static_cast<float>(n + 1) - fades_from) / hop, 0.0F, 1.0F);
        expected[n] = std::lerp(ends[0][n], ends[1][n], t * t * (3 - 2 * t));
    }

    for (const Simd simd : supported_simd()) {
        Convolver convolver(hop, before, simd);
        std::size_t done = 0;
        const Audio out = by_hops(in, hop, 2, [&](const Block& block, Block& result) {
            convolver.process(block, result[0], result[1]);
            if (done == fades_from) {
                convolver.set_filters(0, {&after, 1}, hop + 1);
                convolver.fade_to_new_filters(result[0], result[1]);
            }
            done += hop;
        });
        CHECK(error_db(out[0], expected) < -110);
    }
}

}  // namespace upmix::test
