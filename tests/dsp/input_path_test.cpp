#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "tests/dsp/upmixer_fixtures.hpp"

namespace upmix::test {
namespace {

constexpr int path_rate = 16'000;

Format with_side_inputs(std::string_view input, std::string_view output) {
    Format format = complete_format(input, output, path_rate);
    format.side_inputs = {&layout_named("2.0"), &layout_named("1.0")};
    return format;
}

}  // namespace

TEST_CASE("each side input gives the samples that it would give as the only input") {
    const Audio pair =
        mixed(unrelated_noise(2, 0.2, 1, path_rate), panned(white_noise(0.2, 2, path_rate), 0));
    for (const std::string_view main : {"2.0", "7.1.4"}) {
        for (const std::string_view output : {"1.0", "2.0", "5.1", "7.1.4", "headphones"}) {
            for (const bool bypass : {false, true}) {
                INFO(main, " to ", output, " with bypass ", bypass);
                const Format format = with_side_inputs(main, output);
                const std::size_t first = format.input->size();
                Parameters parameters;
                parameters.bypass = bypass;
                CHECK(render(padded(pair, first + 3, first), parameters, format) ==
                      render(pair, parameters, complete_format("2.0", output, path_rate)));
                CHECK(render(padded({pair[0]}, first + 3, first + 2), parameters, format) ==
                      render({pair[0]}, parameters, complete_format("1.0", output, path_rate)));
            }
        }
    }
}

TEST_CASE("side inputs mix with real surround, which still passes as it came") {
    const Audio all = unrelated_noise(9, 0.3, 1, path_rate);
    const Audio film(all.begin(), all.begin() + 6);
    const Audio music = render({all[6], all[7]}, {}, format_of("2.0", "5.1", path_rate));
    CHECK(total_error_db(render(all, {}, with_side_inputs("5.1", "5.1")),
                         mixed(mixed(film, music), padded({all[8]}, 6, 2))) < -120);
}

TEST_CASE("5.1 in either surround pair of a larger input comes out bit for bit") {
    const Audio film = unrelated_noise(6, 0.2, 1, path_rate);
    for (const std::string_view input : {"7.1", "7.1.4"}) {
        for (const std::size_t pair : {4U, 6U}) {
            const std::size_t channels = layout_named(input).size();
            const Audio in = mixed(padded({film[0], film[1], film[2], film[3]}, channels),
                                   padded({film[4], film[5]}, channels, pair));
            CHECK(render(in, {}, format_of(input, "5.1", path_rate)) == film);
            CHECK(render(in, {}, format_of(input, "7.1", path_rate)) ==
                  Audio(in.begin(), in.begin() + 8));
        }
    }
}

TEST_CASE("a channel that joins a fold and leaves it again makes no click") {
    Audio in = padded({sine(200, 3, 0.1F, path_rate)}, 8, 6);
    const Signal swell =
        mixed(sine(310, 0.25, 0.05F, path_rate), sine(314, 0.25, -0.05F, path_rate));
    std::ranges::copy(swell, &in[4][frames_in(0.5, path_rate)]);
    const Audio out = render(in, {}, format_of("7.1", "5.1", path_rate));
    CHECK(largest_kink(excerpt(out, 0.1, 2.9, path_rate)) < 2e-3F);
}

TEST_CASE("the verdict on padding outlasts an upmixer") {
    Format format = format_of("5.1", "5.1", path_rate);
    format.padding = std::make_shared<PaddingVerdict>();
    const Audio voice = panned(pink_noise(2.2, 1, path_rate), 0);
    Upmixer first(format, {});
    Upmixer second(format, {});
    static_cast<void>(feed(first, padded(voice, 6), 6));
    REQUIRE(format.padding->padded);

    Upmixer plain(format_of("2.0", "5.1", path_rate), {});
    CHECK(feed(second, padded(voice, 6), 6) == feed(plain, voice, 6));
    static_cast<void>(feed(second, unrelated_noise(6, 0.05, 1, path_rate), 6));
    CHECK_FALSE(format.padding->padded);
}

TEST_CASE("inputs with settings of their own each play as they would alone") {
    for (unsigned seed = 500; seed < 534; ++seed) {
        CAPTURE(seed);
        RandomCase shared(seed);
        // The limiter, the keep-alive and the redirected bass act on the sum, and not on its parts.
        shared.parameters.output = {.gain_db = -60};
        shared.parameters.bass.mode = seed % 2 == 0 ? BassMode::send : BassMode::off;
        const int rate = path_rate;
        shared.format =
            complete_format(shared.format.input->name, shared.format.output->name, rate);

        Format format = shared.format;
        format.side_inputs = {&layout_named("2.0"), &layout_named("2.0"), &layout_named("7.1")};
        std::vector<Parameters> sources;
        Audio all;
        Audio expected(format.output->size(), silence(0.3, rate));
        for (const Layout* input : format.inputs()) {
            const auto own_seed = static_cast<unsigned>(100 * sources.size() + seed);
            const Parameters& source = sources.emplace_back(RandomCase(own_seed).parameters);
            const Audio sound = unrelated_noise(input->size(), 0.3, own_seed, rate);
            all.insert(all.end(), sound.begin(), sound.end());
            Format alone = shared.format;
            alone.input = input;
            Upmixer upmixer(alone, shared.parameters, {&source, 1});
            expected = mixed(expected, feed(upmixer, sound, expected.size()));
        }
        Upmixer upmixer(format, shared.parameters, sources);
        CHECK(total_error_db(feed(upmixer, all, expected.size()), expected) < -80);
    }
}

TEST_CASE("an input's own settings act on it alone, and glide") {
    const Format format = with_side_inputs("2.0", "5.1");
    const Audio pair = unrelated_noise(2, 0.5, 1, path_rate);
    std::vector<Parameters> sources(3);
    sources[1].dynamics.range_db = 20;
    sources[1].surround.gain_db = -6;
    for (const std::size_t input : {0U, 1U}) {
        Upmixer together(format, {}, sources);
        Upmixer alone(format_of("2.0", "5.1", path_rate), sources[input]);
        std::vector<Parameters> changed = sources;
        changed[input].centre.gain_db = -9;
        together.set_parameters({}, changed);
        alone.set_parameters(changed[input]);
        CHECK(feed(together, padded(pair, 5, 2 * input), 6) == feed(alone, pair, 6));
    }
    CHECK_THROWS_AS(Upmixer(format, {}, std::span(sources).first(2)), std::invalid_argument);
}

TEST_CASE("a null input is silence, wherever in a hop it starts and ends") {
    const Format format = format_of("2.0", "5.1", path_rate);
    constexpr std::size_t block = 100;
    Audio in = unrelated_noise(2, 3, 1, path_rate);
    Audio out(6, silence(3, path_rate));
    Upmixer upmixer(format, {});
    for (std::size_t at = 0; at < in[0].size(); at += block) {
        const std::size_t number = at / block;
        const bool pauses = number < 3 || number % 17 > 10 || (number > 100 && number < 400);
        std::array<const float*, 2> sources{};
        std::array<float*, 6> targets{};
        for (std::size_t side = 0; side < 2; ++side) {
            if (pauses || (side == 1 && number % 5 == 0)) {
                std::fill_n(&in[side][at], block, 0.0F);
            } else {
                sources[side] = &in[side][at];
            }
        }
        std::ranges::transform(out, targets.begin(), [at](Signal& s) { return &s[at]; });
        upmixer.process(sources, targets, block);
    }
    Upmixer given_zeros(format, {});
    CHECK(out == feed(given_zeros, in, 6));
}

TEST_CASE("the output has died away by the end of the reported tail") {
    for (unsigned seed = 400; seed < 434; ++seed) {
        CAPTURE(seed);
        RandomCase test(seed);
        test.parameters.output.keep_alive = false;
        const std::size_t tail = Upmixer(test.format, test.parameters).tail();
        const double rate = test.format.sample_rate;
        const double end_s = 0.2 + static_cast<double>(tail) / rate;
        Audio in = test.noise(0.2);
        for (Signal& channel : in) {
            channel.resize(frames_in(end_s + 0.1, test.format.sample_rate));
        }
        const Audio out = test.run(in);
        CHECK(total_peak(excerpt(out, end_s, 1e3, test.format.sample_rate)) <=
              1e-4F * total_peak(out));
        CHECK(end_s < 1);
    }
}

}  // namespace upmix::test
