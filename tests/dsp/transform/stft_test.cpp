#include "dsp/transform/stft.hpp"

#include <doctest/doctest.h>

#include "tests/support/measures.hpp"

namespace upmix::test {

TEST_CASE("the STFT returns its input one hop late") {
    const Audio in{white_noise(0.32, 1), white_noise(0.32, 2)};
    for (const Simd simd : supported_simd()) {
        for (const std::size_t hop : {512U, 80U}) {
            StftAnalyser analyser(hop, simd);
            StftSynthesiser synthesiser(hop, simd);
            SpectrumPair spectra(hop + 1);
            Audio out = in;
            for (std::size_t at = 0; at < in[0].size(); at += hop) {
                analyser.process({&in[0][at], hop}, {&in[1][at], hop}, spectra);
                synthesiser.process(spectra, {&out[0][at], hop}, {&out[1][at], hop});
            }
            CHECK(error_db(out[0], delayed(in[0], hop)) < -120);
            CHECK(error_db(out[1], delayed(in[1], hop)) < -120);
        }
    }
}

TEST_CASE("two signals in one transform stay apart") {
    StftAnalyser analyser(512, best_simd());
    SpectrumPair spectra(513);
    analyser.transform(white_noise(1, 1), silence(1), spectra);
    CHECK(ratio_db(energy(spectra.right.re) + energy(spectra.right.im), energy(spectra.left.re)) <
          -120);
}

}  // namespace upmix::test
