#include "engine/passive_mixer.hpp"

#include <doctest/doctest.h>

#include "tests/support/measures.hpp"
#include "tests/support/signals.hpp"

namespace upmix {
namespace {

test::Audio mixed_passively(const test::Audio& in, const Layout& layout,
                            const Parameters& parameters) {
    Format format;
    format.output = &layout;
    PassiveMixer mixer(format, parameters);
    test::Audio out(layout.size(), test::Signal(in[0].size()));
    std::vector<float*> outputs;
    for (test::Signal& channel : out) {
        outputs.push_back(channel.data());
    }
    const std::array inputs{in[0].data(), in[1].data()};
    for (int pass = 0; pass < 2; ++pass) {  // The first fades in.
        mixer.process(inputs, outputs, in[0].size());
    }
    return out;
}

}  // namespace

TEST_CASE("the passive matrix keeps the power of sound at any position, on any layout") {
    const test::Signal noise = test::diffuse_noise(0.05, 1)[0];
    Parameters no_bass;
    no_bass.bass.mode = BassMode::off;
    for (const char* name : {"2.0", "2.1", "3.0", "4.0", "5.1", "6.1", "7.1.4"}) {
        for (const float right : {1.0F, 0.3F, 0.0F, -1.0F}) {
            CAPTURE(name);
            CAPTURE(right);
            const test::Audio in = test::stereo(noise, 0.5F, 0.5F * right);
            CHECK(std::abs(
                      test::ratio_db(test::energy(mixed_passively(in, layout_named(name), no_bass)),
                                     test::energy(in))) < 0.01);
        }
    }
}

TEST_CASE(
    "the passive matrix sends centred sound to the centre and the subwoofer, and not behind") {
    const test::Audio out = mixed_passively(test::stereo(test::diffuse_noise(0.05, 1)[0], 1, 1),
                                            layout_named("5.1"), {});
    CHECK(test::peak(out[index(Speaker::centre)]) == doctest::Approx(test::peak(out[0])));
    CHECK(test::peak(out[index(Speaker::lfe)]) > 0);
    CHECK(test::peak(out[index(Speaker::rear_left)]) < 1e-7);
}

}  // namespace upmix
