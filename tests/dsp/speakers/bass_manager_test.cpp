#include <doctest/doctest.h>

#include <cmath>

#include "dsp/core/units.hpp"
#include "dsp/speakers/linkwitz_riley.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

Parameters with_bass(BassMode mode, float crossover_hz = 80) {
    Parameters parameters = by_position();  // which is steady at once
    parameters.bass.mode = mode;
    parameters.bass.crossover_hz = crossover_hz;
    return parameters;
}

/// What a listener gets from all speakers, the subwoofer at its playback gain, once it is steady.
Signal heard_bass(const Audio& in, const Parameters& parameters, const Format& format) {
    const Audio out = excerpt(render(in, parameters, format), 0.3, 0.5, format.sample_rate);
    Signal sum(out[0].size());
    for (std::size_t channel = 0; channel < out.size(); ++channel) {
        const bool lfe = channel == format.output->channel_of(Speaker::lfe);
        sum = mixed(sum, out[channel], lfe ? db_to_gain(10) : 1);
    }
    return sum;
}

/// The LFE channel's steady level, relative to the input's.
double lfe_level_db(const Audio& in, const Parameters& parameters, std::string_view output) {
    const Format format = format_of("2.0", output);
    const Signal lfe = render(in, parameters, format)[*format.output->channel_of(Speaker::lfe)];
    return ratio_db(energy(excerpt(lfe, 0.3, 0.5)), energy(excerpt(in, 0.3, 0.5)));
}

}  // namespace

TEST_CASE("the crossover has the Linkwitz-Riley response, at any rate and in any SIMD variant") {
    for (const int rate : {8'000, 192'000}) {
        for (const double hz : {20, 40, 160}) {
            const Signal tone = sine(hz, 0.5, 0.1F, rate);
            const auto steady_db = [&](const Signal& signal) {
                return ratio_db(energy(excerpt(signal, 0.3, 0.5, rate)),
                                energy(excerpt(tone, 0.3, 0.5, rate)));
            };
            for (const Simd simd : supported_simd()) {
                Signal low = tone;
                Signal high = tone;
                using Pass = LinkwitzRiley::Pass;
                LinkwitzRiley(Pass::low, 40, static_cast<float>(rate), simd).process(low, low);
                LinkwitzRiley(Pass::high, 40, static_cast<float>(rate), simd).process(tone, high);
                CHECK(std::abs(steady_db(low) + 20 * std::log10(1 + std::pow(hz / 40, 4))) < 0.1);
                CHECK(std::abs(steady_db(mixed(low, high))) < 0.01);
            }
        }
    }
}

TEST_CASE("sent bass allows for the LFE channel's playback gain, and leaves the mains alone") {
    const Parameters send = with_bass(BassMode::send);
    CHECK(std::abs(lfe_level_db(panned(sine(25, 0.6), 0), send, "5.1") + 10) < 0.3);
    CHECK(std::abs(lfe_level_db(panned(sine(80, 0.6), 0), send, "5.1") + 16) < 0.3);
    CHECK(lfe_level_db(panned(sine(1000, 0.6), 0), send, "5.1") < -80);

    const Audio in = diffuse_noise(0.2, 1);
    Audio sent = render(in, send);
    sent[3] = silence(0.2);
    CHECK(total_error_db(render(in, with_bass(BassMode::off)), sent) < -100);
}

TEST_CASE("anti-phase bass reaches the subwoofer as strongly as in-phase bass") {
    const Signal tone = sine(50, 0.6);
    for (const BassMode mode : {BassMode::send, BassMode::redirect}) {
        for (const std::string_view output : {"2.1", "3.1", "4.1", "5.1", "7.1"}) {
            CAPTURE(output);
            CHECK(std::abs(lfe_level_db(stereo(tone, 1, -1), with_bass(mode), output) -
                           lfe_level_db(stereo(tone, 1, 1), with_bass(mode), output)) < 1);
        }
    }
    Parameters passive;
    passive.downmix.method = DownmixMethod::passive;
    CHECK(lfe_level_db(stereo(tone, 1, -1), passive, "5.1") < -80);
}

TEST_CASE("redirected bass leaves the mains, and sums flat with them") {
    for (const std::string_view output : {"2.1", "5.1"}) {
        const Format format = format_of("2.0", output);
        for (const double hz : {30, 80, 120, 180, 400}) {
            for (const double pan_db : {0, 9, 99}) {
                INFO(output, " at ", hz, " Hz, panned ", pan_db, " dB");
                const Audio in = panned(sine(hz, 0.55), pan_db);
                CHECK(std::abs(ratio_db(
                          energy(heard_bass(in, with_bass(BassMode::redirect, 120), format)),
                          energy(heard_bass(in, with_bass(BassMode::off), format)))) < 0.05);
            }
        }
    }
    const Audio in = panned(sine(30, 0.6), 99);
    const Signal left = render(in, with_bass(BassMode::redirect, 120))[0];
    CHECK(ratio_db(energy(excerpt(left, 0.3, 0.5)), energy(excerpt(in, 0.3, 0.5))) < -45);
}

TEST_CASE("the mains and a subwoofer played 10 dB up never dip by 3 dB, in any mode") {
    const Format format = format_of("2.0", "5.1", 8'000);
    const auto heard_energy = [&](const Audio& in, const Parameters& parameters) {
        return energy(heard_bass(in, parameters, format));
    };
    for (const float crossover_hz : {40.0F, 80.0F, 250.0F}) {
        for (const double ratio : {0.5, 0.8, 1.0, 1.2, 1.5, 2.0, 3.0}) {
            for (const double pan_db : {0, 99}) {
                INFO(ratio, " times ", crossover_hz, " Hz, panned ", pan_db, " dB");
                const Audio in =
                    panned(sine(ratio * crossover_hz, 0.55, 0.1F, format.sample_rate), pan_db);
                const double mains = heard_energy(in, with_bass(BassMode::off));
                CHECK(ratio_db(mains, energy(excerpt(in, 0.3, 0.5, format.sample_rate))) > -0.5);
                Parameters send = with_bass(BassMode::send, crossover_hz);
                CHECK(ratio_db(heard_energy(in, send), mains) > -2);
                send.bass.gain_db = 6;
                CHECK(ratio_db(heard_energy(in, send), mains) > -3);
                CHECK(ratio_db(heard_energy(in, with_bass(BassMode::redirect, crossover_hz)),
                               mains) > -0.5);
            }
        }
    }
}

TEST_CASE("nor does bass that voice.detect leaves to the front pair, and anti-phase is as strong") {
    constexpr int rate = 8'000;
    const auto steady = [](const Signal& tone, float right, BassMode mode) {
        Parameters parameters;
        parameters.bass.mode = mode;
        return excerpt(render(stereo(tone, 1, right), parameters, format_of("2.0", "5.1", rate)),
                       1.5, 1.9, rate);
    };
    for (const double hz : {50, 80, 100, 125, 160}) {
        CAPTURE(hz);
        const Signal tone = sine(hz, 2, 0.1F, rate);
        const auto heard = [&](BassMode mode) {
            const Audio out = steady(tone, 1, mode);
            return energy(mixed(mixed(mixed(out[0], out[1]), out[2]), out[3], db_to_gain(10)));
        };
        CHECK(ratio_db(heard(BassMode::send), heard(BassMode::off)) > -2);
        CHECK(std::abs(ratio_db(heard(BassMode::redirect), heard(BassMode::off))) < 0.5);
    }
    const Signal tone = sine(50, 2, 0.1F, rate);
    CHECK(std::abs(ratio_db(energy(steady(tone, -1, BassMode::redirect)[3]),
                            energy(steady(tone, 1, BassMode::redirect)[3]))) < 1);
}

TEST_CASE("without a subwoofer the mains keep their bass") {
    const Audio in = diffuse_noise(0.2, 1);
    CHECK(total_error_db(render(in, with_bass(BassMode::redirect), format_of("2.0", "2.0")), in) <
          -80);
}

TEST_CASE("real surround's bass is redirected beside its own LFE channel") {
    const Format format = format_of("5.1", "5.1");
    const Audio rear = padded({sine(30, 0.6)}, 6, 4);
    const Signal sub = render(rear, with_bass(BassMode::redirect), format)[3];
    CHECK(std::abs(ratio_db(energy(excerpt(sub, 0.3, 0.5)), energy(excerpt(rear, 0.3, 0.5))) + 10) <
          0.3);

    const Audio effects = padded({white_noise(0.2, 1)}, 6, 3);
    for (const BassMode mode : {BassMode::send, BassMode::redirect, BassMode::off}) {
        CHECK(render(effects, with_bass(mode), format) == effects);
    }
}

}  // namespace upmix::test
