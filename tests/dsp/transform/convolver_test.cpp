#include "dsp/transform/convolver.hpp"

#include <doctest/doctest.h>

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

}  // namespace upmix::test
