#include "dsp/transients/spectral_predictor.hpp"

#include <doctest/doctest.h>

#include <complex>
#include <random>

namespace upmix::test {
namespace {

constexpr std::size_t most_known_frames = 24;

SpectrumPair one_bin(std::complex<float> left) {
    SpectrumPair frame(1);
    frame.left.split().set(0, {left.real(), left.imag()});
    return frame;
}

std::complex<float> next_value(SpectralPredictor& predictor) {
    SpectrumPair frame(1);
    predictor.predict(frame);
    return {frame.left.re[0], frame.left.im[0]};
}

}  // namespace

TEST_CASE("two partials in one bin are predicted in amplitude and phase") {
    const auto value = [](std::size_t n) {
        const auto time = static_cast<float>(n);
        return std::polar(1.0F, 0.4F * time) + std::polar(0.5F, 2 - 0.7F * time);
    };
    SpectralPredictor predictor(1, most_known_frames, 6, best_simd());
    for (std::size_t n = 0; n < most_known_frames; ++n) {
        predictor.learn(one_bin(value(n)));
    }
    predictor.fit();
    for (std::size_t n = 0; n < 12; ++n) {
        CHECK(std::abs(next_value(predictor) - value(most_known_frames + n)) < 0.05F);
    }
}

TEST_CASE("a prediction of noise dies away, from any number of known frames") {
    std::mt19937 random(1);
    std::normal_distribution<float> normal;
    SpectralPredictor predictor(1, most_known_frames, 6, best_simd());
    for (std::size_t count = 0; count <= most_known_frames; ++count) {
        predictor.forget();
        for (std::size_t n = 0; n < count; ++n) {
            predictor.learn(one_bin({normal(random), normal(random)}));
        }
        predictor.fit();
        for (int n = 1; n < 100; ++n) {
            (void)next_value(predictor);
        }
        CHECK(std::abs(next_value(predictor)) < 0.5F);
    }
}

}  // namespace upmix::test
