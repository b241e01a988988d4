#include "engine/live_engine.hpp"

#include <doctest/doctest.h>

#include <semaphore>

#include "tests/support/measures.hpp"
#include "tests/support/signals.hpp"

namespace upmix {
namespace {

using namespace std::chrono_literals;

/// A `LiveEngine` on 5.1 speakers, with the test as both of its threads and as its clock.
class Stage {
public:
    /// Returns once the engine has answered.
    void update() {
        for (engine.update(patch, settings, now); engine.building();
             engine.update(patch, settings, now)) {
            wakes_.acquire();
        }
    }

    /// The last of some blocks of diffuse noise, or of silence.
    test::Audio play(int blocks, bool silent = false) {
        const test::Audio noise = test::diffuse_noise(0.1, 1);
        const std::size_t frames = noise[0].size();
        const std::array<const float*, 2> in{silent ? nullptr : noise[0].data(),
                                             silent ? nullptr : noise[1].data()};
        test::Audio played(6, test::Signal(frames));
        std::array<float*, 6> out{};
        std::ranges::transform(played, out.begin(), [](auto& signal) { return signal.data(); });
        for (int block = 0; block < blocks; ++block) {
            engine.callback().run({in, out, frames}, patch.format.sample_rate);
        }
        return played;
    }

    /// A passive matrix puts one signal on both surrounds, in opposite polarity.
    bool upmixes() {
        const test::Audio played = play(4);
        return played[index(Speaker::rear_left)][0] + played[index(Speaker::rear_right)][0] != 0;
    }

private:
    std::counting_semaphore<> wakes_{0};

public:
    Patch patch{{}, {0, 1, 2, 3, 4, 5}};
    SoundSettings settings;
    LiveEngine::Clock::time_point now = LiveEngine::Clock::time_point{} + 1h;
    LiveEngine engine{[this] { wakes_.release(); }};
};

}  // namespace

TEST_CASE("an engine that cannot be built is a problem in the state, and the next one plays") {
    Stage stage;
    stage.patch.format.sample_rate = 1;
    stage.update();
    CHECK(stage.engine.state().problem.starts_with("cannot build"));

    stage.patch.format.sample_rate = Format{}.sample_rate;
    stage.update();
    CHECK(stage.engine.state().problem.empty());
    CHECK(stage.upmixes());
}

TEST_CASE("a change that comes during a build is the one that holds") {
    Stage stage;
    stage.update();
    const std::size_t normal = stage.engine.state().latency;
    stage.settings.parameters.latency = Latency::high;
    stage.engine.update(stage.patch, stage.settings, stage.now);
    CHECK(stage.engine.building());
    stage.settings.parameters.latency = Latency::low;
    stage.update();
    CHECK(stage.engine.state().latency < normal);
}

TEST_CASE("the callback is needed until the tail is out, and no longer") {
    Stage stage;
    stage.update();
    stage.play(2);
    int blocks = 0;
    for (; stage.engine.callback().sounding() && blocks < 50; ++blocks) {
        stage.play(1, true);
    }
    CHECK(blocks < 50);
    for (const test::Signal& channel : stage.play(1, true)) {
        CHECK(test::peak(channel) < 1e-4F);
    }
}

TEST_CASE("an overload sheds the upmix no louder, for longer each time that it recurs") {
    Stage stage;
    stage.settings.parameters.output.gain_db = -20;
    stage.update();
    for (const auto wait : {2s, 4s, 8s}) {
        REQUIRE(stage.upmixes());
        stage.engine.callback().guard().trip();
        CHECK(test::ratio_db(test::energy(stage.play(2)),
                             test::energy(test::diffuse_noise(0.1, 1))) ==
              doctest::Approx(-21).epsilon(0.005));
        stage.update();
        REQUIRE(stage.engine.retry_time() == stage.now + wait);
        CHECK_FALSE(stage.upmixes());
        stage.now += wait;
        stage.update();
        CHECK_FALSE(stage.engine.retry_time());
    }
}

TEST_CASE("the guard adds up blocks that leave no rest, and forgets them after one that does") {
    const auto trips_within = [](int blocks, int rest_every) {
        OverloadGuard guard;
        for (int block = 1; block <= blocks; ++block) {
            const auto busy = block % rest_every == 0 ? 2ms : 11ms;
            if (guard.exceeded(busy)) {
                return true;
            }
            guard.end_block(busy, 10ms);
        }
        return false;
    };
    CHECK(trips_within(10, 100));
    CHECK_FALSE(trips_within(1000, 8));
}

}  // namespace upmix
