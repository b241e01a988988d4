#include "dsp/steering/centre_curves.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <random>

#include "dsp/core/units.hpp"

namespace upmix::test {

using doctest::Approx;

TEST_CASE("the fast power keeps its stated error") {
    std::mt19937 random(1);
    std::uniform_real_distribution<float> decades(-2, 2);
    std::uniform_real_distribution<float> exponents(0, 10);
    for (int trial = 0; trial < 2000; ++trial) {
        const float base = std::pow(10.0F, decades(random));
        const float exponent = exponents(random);
        const double exact = std::pow(static_cast<double>(base), exponent);
        REQUIRE(std::abs(fast_pow(base, exponent) / exact - 1) < 1e-5 * (1 + exponent));
    }
    CHECK(fast_pow(0, 1) < 1e-29F);
    CHECK(fast_pow(1, 7) == 1);
}

TEST_CASE("the downmix ratio is 0.5 centred and 1 diffuse, hard-panned or anti-phase") {
    CHECK(downmix_ratio(1, 1, 4, 1) == Approx(0.5).epsilon(1e-4));
    CHECK(downmix_ratio(1, 1, 2, 1) == Approx(1).epsilon(1e-4));
    CHECK(downmix_ratio(1, 0, 1, 1) == Approx(1).epsilon(1e-4));
    CHECK(downmix_ratio(1, 1, 0, 1) == 1);
}

TEST_CASE("diffuseness lowers the ratio of diffuse sound alone") {
    const float exponent = ratio_exponent(8);
    CHECK(exponent == Approx(3).epsilon(1e-4));
    CHECK(downmix_ratio(1, 1, 4, exponent) == Approx(0.5).epsilon(1e-4));
    CHECK(downmix_ratio(1, 0, 1, exponent) == Approx(1).epsilon(1e-4));
    CHECK(downmix_ratio(1, 1, 2, exponent) == Approx(std::exp2(-2.0 / 5)).epsilon(1e-4));
}

TEST_CASE("the four printed curves reach 6 dB per unit of impact") {
    for (const CentreCurve curve : {CentreCurve::linear, CentreCurve::reciprocal}) {
        for (const float impact : {1.0F, 2.5F, 6.0F}) {
            const auto full_depth = Approx(-6.0206 * impact).epsilon(1e-3);
            CHECK(extraction_gain(0.5F, impact, curve) == 1);
            CHECK(gain_to_db(extraction_gain(1, impact, curve)) == full_depth);
            CHECK(attenuation_gain(1, impact, curve) == 1);
            CHECK(gain_to_db(attenuation_gain(0.5F, impact, curve)) == full_depth);
        }
    }
    CHECK(extraction_gain(0.75F, 1, CentreCurve::linear) == Approx(0.75).epsilon(1e-4));
    CHECK(extraction_gain(0.75F, 1, CentreCurve::reciprocal) == Approx(2.0 / 3).epsilon(1e-4));
    CHECK(attenuation_gain(0.75F, 1, CentreCurve::linear) == Approx(0.75).epsilon(1e-4));
    CHECK(attenuation_gain(0.75F, 1, CentreCurve::reciprocal) == Approx(5.0 / 6).epsilon(1e-4));
}

TEST_CASE("the centre's share has no floor, and impact narrows it") {
    for (const CentreCurve curve : {CentreCurve::linear, CentreCurve::reciprocal}) {
        CHECK(centre_share(1, 2, curve) == 0);
        CHECK(centre_share(0.5F, 2, curve) == Approx(1));
        CHECK(centre_share(0.7F, 4, curve) < centre_share(0.7F, 1, curve));
        CHECK(centre_share(0.5F, 0, curve) == Approx(1));
    }
}

}  // namespace upmix::test
