// What holds for every format and every setting, tried on seeded random ones.

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/support/allocations.hpp"

namespace upmix::test {
namespace {

struct HostileSignal {
    std::string_view name;
    float first;   // in the first half of each period
    float second;  // and in the second
};

using FloatLimits = std::numeric_limits<float>;
constexpr std::array hostile_signals{
    HostileSignal{"NaN", FloatLimits::quiet_NaN(), 0.1F},
    HostileSignal{"infinity", FloatLimits::infinity(), -FloatLimits::infinity()},
    HostileSignal{"1e30", 1e30F, -1e30F},
    HostileSignal{"DC", 1, 1},
    HostileSignal{"denormals", 1e-40F, -1e-42F},
    HostileSignal{"a full-scale square", 1, -1},
    HostileSignal{"a square 12 dB past full scale", 4, -4},
};

/// Overwrites the frames from `begin` to `end`, with another period in each channel but the first
/// two, which are alike.
Audio spoilt(Audio audio, const HostileSignal& with, std::size_t begin, std::size_t end) {
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        const std::size_t half_period = 100 + 37 * (channel / 2);
        for (std::size_t n = begin; n < end; ++n) {
            audio[channel][n] = n / half_period % 2 == 0 ? with.first : with.second;
        }
    }
    return audio;
}

/// As `feed`, in blocks of random sizes, empty ones too. It calls `between` after each block, and
/// adds to `heap_calls` those that the two make.
template <typename Action>
Audio feed_unevenly(Upmixer& upmixer, const RandomCase& test, const Audio& input,
                    std::size_t& heap_calls, const Action& between) {
    Audio output(test.format.output->size(), Signal(input[0].size()));
    std::vector<const float*> sources(input.size());
    std::vector<float*> targets(output.size());
    std::mt19937 random(test.seed);
    heap_calls += heap_calls_in([&] {
        for (std::size_t at = 0; at < input[0].size();) {
            const std::size_t largest = std::size_t{2} << random() % 13;
            const std::size_t count = std::min(random() % largest, input[0].size() - at);
            std::ranges::transform(input, sources.begin(), [at](auto& s) { return &s[at]; });
            std::ranges::transform(output, targets.begin(), [at](auto& s) { return &s[at]; });
            upmixer.process(sources, targets, count);
            between();
            at += count;
        }
    });
    return output;
}

}  // namespace

TEST_CASE("the audio path never allocates or frees, while settings change and the limiter works") {
    for (unsigned seed = 0; seed < 72; ++seed) {
        CAPTURE(seed);
        const RandomCase test(seed);
        const std::array settings{RandomCase(seed + 1000).parameters, Parameters{}};
        Upmixer upmixer(test.format, test.parameters);
        std::size_t heap_calls = 0;
        std::size_t blocks = 0;
        const Audio out =
            feed_unevenly(upmixer, test, scaled(test.noise(0.2), 20), heap_calls, [&] {
                upmixer.set_parameters(settings[++blocks / 4 % 2]);
                static_cast<void>(upmixer.take_limiter_gain());
            });
        CHECK(heap_calls + heap_calls_in([&] { upmixer.reset(); }) == 0);
        CHECK(total_peak(out) <= 1);
    }
}

TEST_CASE("nor does it allocate when padded stereo comes and goes") {
    RandomCase test(0);
    test.format = format_of("5.1", "5.1", 8'000);
    const Audio in = in_sequence(padded(unrelated_noise(2, 2.5, 1, 8'000), 6), test.noise(0.2));
    Upmixer upmixer(test.format, {});
    std::size_t heap_calls = 0;
    bool upmixed = false;
    feed_unevenly(upmixer, test, in, heap_calls, [&] { upmixed = upmixed || upmixer.upmixing(); });
    CHECK(upmixed);
    CHECK(heap_calls == 0);
}

TEST_CASE("the output depends neither on how the input is cut nor on what came before a reset") {
    for (unsigned seed = 100; seed < 148; ++seed) {
        CAPTURE(seed);
        const RandomCase test(seed);
        const Audio in = scaled(test.noise(0.25), seed % 5 == 0 ? 20 : 1);
        Upmixer upmixer(test.format, test.parameters);
        const Audio whole = feed(upmixer, in, test.format.output->size(), in[0].size());
        REQUIRE(total_peak(whole) > 0);
        upmixer.reset();
        std::size_t heap_calls = 0;
        CHECK(feed_unevenly(upmixer, test, in, heap_calls, [] {}) == whole);
    }
}

TEST_CASE("no signal gives a non-finite sample or one past the ceiling") {
    for (unsigned seed = 200; seed < 284; ++seed) {
        const RandomCase test(seed);
        const HostileSignal& hostile = hostile_signals[seed % hostile_signals.size()];
        INFO(hostile.name, " with seed ", seed);
        const Audio clean = test.noise(0.3);
        const std::size_t third = clean[0].size() / 3;
        const float overdrive = seed % 5 == 0 ? largest_sample : 1;
        const Audio in =
            scaled(spoilt(clean, hostile, seed % 2 * third / 2, third + third / 2), overdrive);
        const float ceiling_db = test.parameters.bypass ? 0 : test.parameters.output.ceiling_db;
        CHECK(total_peak(test.run(in)) <= db_to_gain(ceiling_db));
    }
}

TEST_CASE("a second after any signal, the output is back to normal") {
    constexpr int rate = 16'000;
    for (const auto& layouts : {std::array{"2.0", "5.1"}, {"5.1", "2.1"}, {"2.0", "1.0"}}) {
        const Format format = format_of(layouts[0], layouts[1], rate);
        const Audio clean =
            mixed(unrelated_noise(format.input->size(), 1.6, 1, rate),
                  padded(panned(pink_noise(1.6, 2, rate), 0), format.input->size()));
        const Audio expected = excerpt(render(clean, by_position(), format), 1.3, 1.6, rate);
        for (const HostileSignal& hostile : hostile_signals) {
            INFO(hostile.name, " from ", format.input->name, " to ", format.output->name);
            const Audio in = spoilt(clean, hostile, frames_in(0.1, rate), frames_in(0.3, rate));
            const Audio out = excerpt(render(in, by_position(), format), 1.3, 1.6, rate);
            // The voice's place is remembered for longer, which does not change the level.
            const Audio by_voice = excerpt(render(in, {}, format), 1.3, 1.6, rate);
            CHECK(std::abs(ratio_db(energy(by_voice), energy(expected))) < 0.3);
            for (std::size_t channel = 0; channel < out.size(); ++channel) {
                CAPTURE(channel);
                CHECK(std::abs(ratio_db(energy(out[channel]), energy(expected[channel]))) < 0.3);
            }
            // Not the surrounds: the reverb's modulation rests in silence, and stays behind.
            CHECK(error_db(out[0], expected[0]) < -20);
        }
    }
}

TEST_CASE("the output scales with the input, so the volume does not steer") {
    for (const auto& layouts : {std::array{"2.0", "5.1"}, {"5.1", "2.0"}}) {
        RandomCase test(1);
        test.format = format_of(layouts[0], layouts[1]);
        test.parameters = {};
        test.parameters.centre.gain_db = 3;
        const Audio in = test.noise(0.4);
        CHECK(total_error_db(scaled(test.run(scaled(in, 1.0F / 1024)), 1024), test.run(in)) < -60);
    }
}

TEST_CASE("each SIMD variant of the whole chain matches scalar") {
    for (unsigned seed = 300; seed < 324; ++seed) {
        RandomCase test(seed);
        const Audio in = scaled(test.noise(0.2), 8);
        test.format.simd = Simd::scalar;
        const Audio expected = test.run(in);
        for (const Simd simd : supported_simd()) {
            INFO(name(simd), " with seed ", seed);
            test.format.simd = simd;
            CHECK(total_error_db(test.run(in), expected) < -60);
        }
    }
}

TEST_CASE("denormals are flushed while the guard lives, and only then") {
    volatile float small = 1e-30F;
    volatile float product = 1;
    {
        const FlushDenormals guard;
        product = small * 1e-10F;
    }
    CHECK(product == 0);
    product = small * 1e-10F;
    CHECK(product > 0);
}

}  // namespace upmix::test
