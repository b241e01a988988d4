#include "dsp/transform/qmf.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "dsp/transform/qmf_fractional_delay.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

template <typename Change>
Signal through_bank(const Signal& in, std::size_t bands, Simd simd, const Change& change) {
    constexpr std::size_t slots = 5;
    QmfAnalyser analyser(bands, slots * bands, simd);
    QmfSynthesiser synthesiser(bands, simd);
    Subbands subbands(slots, bands);
    return by_hops({in}, slots * bands, 1, [&](const Block& hop, Block& out) {
        analyser.process(hop[0], subbands);
        change(subbands);
        synthesiser.process(subbands, out[0]);
    })[0];
}

}  // namespace

TEST_CASE("the QMF bank reconstructs to -60 dB at every size") {
    const Signal in = white_noise(0.25, 1);
    for (const Simd simd : supported_simd()) {
        for (std::size_t bands = 8; bands <= 256; bands *= 2) {
            const Signal out = through_bank(in, bands, simd, [](Subbands&) {});
            CHECK(error_db(out, delayed(in, qmf_delay(bands))) < -60);
        }
    }
}

TEST_CASE("a tone at a lane's centre stays in that lane") {
    constexpr std::size_t bands = 64;
    constexpr double band_hz = 375;
    for (const std::size_t lane : {0U, 1U, 31U, 32U, 50U, 63U}) {
        const Signal in = sine(band_hz * std::abs(qmf_lane_centre(lane, bands)), 0.1);
        const Signal others = through_bank(in, bands, best_simd(), [&](Subbands& subbands) {
            for (std::size_t slot = 0; slot < subbands.slots(); ++slot) {
                subbands.re[slot][lane] = subbands.im[slot][lane] = 0;
            }
        });
        CHECK(ratio_db(energy(excerpt(others, 0.05)), energy(excerpt(in, 0.05))) < -50);
    }
}

TEST_CASE("every fractional delay in the QMF bank is within -40 dB of an ideal one") {
    const Signal in = white_noise(0.1, 2);
    for (const std::size_t bands : {8U, 64U}) {
        for (std::size_t fraction = 0; fraction < bands; ++fraction) {
            CAPTURE(fraction);
            QmfFractionalDelay delay(bands, fraction, best_simd());
            const Signal out = through_bank(in, bands, best_simd(),
                                            [&](Subbands& subbands) { delay.process(subbands); });
            CHECK(error_db(out, delayed(in, qmf_delay(bands) + bands + fraction)) < -40);
        }
    }
}

}  // namespace upmix::test
