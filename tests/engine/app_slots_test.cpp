#include "engine/app_slots.hpp"

#include <doctest/doctest.h>

#include <random>

#include "engine/hot_swap.hpp"
#include "engine/hrtf/load.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix {
namespace {

using namespace test;

/// An engine with a stereo input that apps share, and a stereo app in the second slot.
class AppStage {
public:
    static constexpr std::size_t block = 300;  // no divisor of a hop

    explicit AppStage(const Parameters& general, const Format& format = {})
        : out(format.output->size()) {
        Patch patch{format, {0, 1, 2, 3, 4, 5}};
        patch.has_app_slots = true;
        swap.install(std::make_unique<Engine>(patch, general));
    }

    void give_app(const Parameters& parameters) {
        apps[1] = {&layout_named("2.0"), parameters};
        swap.follow(apps, false);
    }
    void drop_app() {
        apps = {};
        swap.follow(apps, false);
    }

    /// Up to this time. An empty input is silent.
    void play(const Audio& shared, const Audio& app, double until_s) {
        for (std::size_t at = out[0].size(); at < frames_in(until_s); at += block) {
            std::array<const float*, max_input_channels> inputs{};
            std::vector<float*> outputs;
            for (std::size_t side = 0; side < 2; ++side) {
                inputs[side] = shared.empty() ? nullptr : &shared[side][at];
                inputs[first_channel_of_app(1) + side] = app.empty() ? nullptr : &app[side][at];
            }
            for (Signal& channel : out) {
                channel.resize(at + block);
                outputs.push_back(&channel[at]);
            }
            REQUIRE(heap_calls_in([&] { swap.process({inputs, outputs, block}); }) == 0);
        }
    }

    HotSwap swap;
    AppInputs apps;
    Audio out;
};

Audio played_alone(const Audio& input, const Parameters& parameters, const Format& format = {}) {
    Upmixer upmixer(format, parameters);
    return feed(upmixer, input, format.output->size());
}

Parameters all_round() {
    Parameters party;
    party.voice.detect = false;
    party.surround.direct = 1;
    return party;
}

}  // namespace

TEST_CASE("an app's path comes and goes in mid-hop, and each sounds as it would alone") {
    Parameters night;
    night.dynamics.range_db = 20;
    Parameters call;
    call.plain = true;
    Format headphones = format_of("2.0", "headphones");
    headphones.hrirs = load_hrirs("", default_rate);
    const Audio music = diffuse_noise(1.5, 1);
    Audio app = diffuse_noise(1.5, 2);
    for (Signal& side : app) {
        std::fill_n(side.begin(), frames_in(0.4), 0.0F);
        std::fill(side.begin() + static_cast<std::ptrdiff_t>(frames_in(0.7)), side.end(), 0.0F);
    }

    for (const Format& format : {Format{}, headphones}) {
        for (const Parameters& own : {all_round(), call}) {
            AppStage stage(night, format);
            stage.play(music, {}, 0.3);
            stage.give_app(own);
            stage.play(music, app, 1);
            stage.drop_app();
            stage.play(music, {}, 1.5);
            CHECK(stage.swap.collect());
            const Audio sum =
                mixed(played_alone(music, night, format), played_alone(app, own, format));
            CHECK(ratio_db(energy(mixed(stage.out, sum, -1)), energy(sum)) < -90);
        }
    }
}

TEST_CASE("no run of changes to an app's settings makes a click or a gap") {
    constexpr double hz = 250;
    const Audio tone = stereo(sine(hz, 3), 1, 0);
    std::array<Parameters, 4> choices{Parameters{}, all_round(), all_round()};
    choices[2].surround.gain_db = -6;
    choices[3].plain = true;
    std::mt19937 random(1);

    AppStage stage({});
    stage.give_app({});
    for (double now_s = 0.5; now_s < 2.4; now_s += 0.01 * static_cast<double>(random() % 20)) {
        stage.play({}, tone, now_s);
        stage.give_app(choices[random() % choices.size()]);
        stage.swap.collect();
    }
    stage.give_app(all_round());
    stage.play({}, tone, 3);

    const auto twice_cosine = static_cast<float>(2 * std::cos(2 * M_PI * hz / default_rate));
    for (const Signal& channel : stage.out) {
        const Signal steps =
            mixed(mixed(channel, delayed(channel, 1), -twice_cosine), delayed(channel, 2));
        CHECK(peak(excerpt(steps, 0.4)) < 1e-3);
    }
    for (int window = 20; window < 150; ++window) {
        REQUIRE(peak(excerpt(stage.out[0], 0.02 * window, 0.02 * (window + 1))) > 0.03);
    }
    CHECK(peak(excerpt(stage.out[index(Speaker::rear_left)], 2.9)) > 0.03);
}

}  // namespace upmix
