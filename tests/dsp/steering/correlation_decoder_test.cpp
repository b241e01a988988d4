#include "dsp/steering/correlation_decoder.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scenes.hpp"

namespace upmix::test {

TEST_CASE("front and back keep the power together, as sound moves from one to the other") {
    Parameters parameters;
    parameters.surround.steering = Steering::correlation;
    const Signal shared = pink_noise(1, 1, default_rate, 160);
    double last_behind_db = -1000;
    for (const float correlation : {1.0F, 0.6F, 0.0F, -0.6F, -1.0F}) {
        CAPTURE(correlation);
        const float gain = std::sqrt(std::abs(correlation));
        const Audio in = mixed(stereo(shared, gain, std::copysign(gain, correlation)),
                               diffuse_noise(1, 2), std::sqrt(1 - std::abs(correlation)));
        Audio out = render(in, parameters);
        out[index(Speaker::lfe)].clear();
        CHECK(std::abs(ratio_db(energy(out), energy(in))) < 0.4);
        CHECK(surround_share_db(out) > last_behind_db);
        last_behind_db = surround_share_db(out);
    }
    CHECK(last_behind_db > -0.1);
}

TEST_CASE("the hybrid keeps sources in front, and sends room and anti-phase behind") {
    constexpr float least_front = 0.6F;
    CHECK(hybrid_gains(0, 1, 0, least_front, 0.85F).front == 1);  // centred
    CHECK(hybrid_gains(1, 0, 1, least_front, 0.85F).front == 1);  // hard-panned

    const HybridGains room = hybrid_gains(0, 0, 1, least_front, 0.85F);
    CHECK(room.front == least_front);
    CHECK(room.ambient == 1);

    const HybridGains encoded = hybrid_gains(0, -1, 0, least_front, 0.85F);
    CHECK(encoded.back == 1);
    CHECK(encoded.direct == 1);
}

}  // namespace upmix::test
