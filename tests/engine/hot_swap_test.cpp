#include "engine/hot_swap.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "config/assignment.hpp"
#include "engine/hrtf/load.hpp"
#include "engine/wiring.hpp"
#include "tests/engine/swap_driver.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix {
namespace {

using namespace test;

/// One is for the subwoofer, and one out of phase for the surrounds.
constexpr double low_tone_hz = 70;
constexpr double high_tone_hz = 630;
/// A step this far below the tone's peak is masked by it.
constexpr double click_limit_db = -50;
/// Longer than any change takes, at the highest latency.
constexpr double change_s = 0.3;

/// A `HotSwap` in front of 7.1 speakers, which plays a stereo signal bit by bit.
class Bench {
public:
    explicit Bench(Audio input) : input_(std::move(input)) {}

    void configure(const Settings& settings) {
        static const std::shared_ptr<const HrirSet> hrirs = load_hrirs("", default_rate);
        const Wiring wiring =
            plan_wiring(settings.output_layout, {}, positions_of(layout_named("7.1")));
        Patch patch{{}, wiring.channel_ports};
        patch.format.input =
            settings.input_layout != nullptr ? settings.input_layout : &layout_named("7.1");
        patch.format.output = wiring.layout;
        patch.format.hrirs = wiring.layout->binaural ? hrirs : nullptr;
        driver.configure(swap, patch, settings.parameters);
    }

    void play(double seconds) {
        constexpr std::size_t block = 300;  // No multiple of the engine's own sizes.
        for (std::size_t done = 0; done < frames_in(seconds); done += block) {
            const std::size_t start = output[0].size();
            REQUIRE(start + block <= input_[0].size());
            const std::array<const float*, 2> in{&input_[0][start], &input_[1][start]};
            std::array<float*, speaker_count> out{};
            for (std::size_t port = 0; port < speaker_count; ++port) {
                output[port].resize(start + block, 1);
                out[port] = &output[port][start];
            }
            swap.process({in, out, block});
            swap.collect();
        }
    }

    HotSwap swap;
    SwapDriver driver;
    Audio output{speaker_count};

private:
    Audio input_;
};

Audio steady_tones(double seconds) {
    const Signal low = sine(low_tone_hz, seconds);
    const Signal high = sine(high_tone_hz, seconds);
    return {mixed(low, high), mixed(scaled(low, 0.8F), delayed(high, 20), 0.7F)};
}

/// Removes a steady tone of any level and phase. A step passes at its full size or more.
Signal without_tone(const Signal& signal, double hz) {
    const double twice_cosine = 2 * std::cos(2 * std::numbers::pi * hz / default_rate);
    Signal rest(signal.size() - 2);
    for (std::size_t i = 0; i < rest.size(); ++i) {
        rest[i] = static_cast<float>(signal[i + 2] - twice_cosine * signal[i + 1] + signal[i]);
    }
    return rest;
}

/// The largest step in any channel after `from_s`, relative to the loudest peak.
double click_db(const Audio& audio, double from_s) {
    float step = 0;
    float loudest = 0;
    for (const Signal& channel : excerpt(audio, from_s)) {
        step = std::max(step, peak(without_tone(without_tone(channel, low_tone_hz), high_tone_hz)));
        loudest = std::max(loudest, peak(channel));
    }
    return 2 * ratio_db(step, loudest);
}

/// Both ends of a number's range, or every choice.
std::vector<Value> values_to_try(const Setting& setting) {
    if (setting.type == SettingType::number) {
        return {setting.min, setting.max};
    }
    return {setting.choices.begin(), setting.choices.end()};
}

/// Of a change to `changed`, and back.
double click_of_change_db(const Settings& base, const Settings& changed) {
    static const Audio tones = steady_tones(4 * change_s);
    Bench bench(tones);
    for (const Settings* settings : {&base, &changed, &base}) {
        bench.configure(*settings);
        bench.play(change_s);
    }
    return click_db(bench.output, change_s - 0.01);
}

/// The reverb is off unless asked for. Its modulation leaves a floor that would hide small clicks.
Settings settings_with(std::initializer_list<const char*> assignments) {
    Settings settings;
    settings.parameters.surround.decorrelator = Decorrelator::off;
    for (const char* assignment : assignments) {
        apply_assignments({parse_assignment(assignment)}, settings);
    }
    return settings;
}

}  // namespace

TEST_CASE("no setting's change makes a click in steady tones") {
    // A distance means something only beside another.
    const Settings base = settings_with({"speakers.fr.distance_m=2"});
    std::size_t changes = 0;
    for (const Setting& setting : all_settings()) {
        for (const Value& value : values_to_try(setting)) {
            Settings changed = base;
            apply_assignments({{setting.key, value}}, changed);
            if (changed != base) {
                INFO(setting.key, "=", to_text(value));
                // Past the limit, it must not stand out from what the setting does when held.
                const double click = click_of_change_db(base, changed);
                INFO(click, " dB");
                CHECK((click < click_limit_db || click < click_of_change_db(changed, changed) + 6));
                ++changes;
            }
        }
    }
    CHECK(changes > all_settings().size());
}

TEST_CASE("the click measure does catch a cut from one engine to the next") {
    Bench bench(steady_tones(3 * change_s));
    bench.configure(settings_with({}));
    bench.play(change_s);
    bench.configure(settings_with({"latency=low"}));
    bench.swap.interrupt();
    bench.play(change_s);
    CHECK(click_db(bench.output, change_s - 0.01) > click_limit_db + 20);
}

TEST_CASE("changes that come faster than the fades make no click, and the last one holds") {
    Bench bench(steady_tones(2));
    bench.configure(settings_with({}));
    bench.play(change_s);
    for (int round = 0; round < 10; ++round) {
        for (const char* change : {"latency=high", "bass.mode=redirect", "output.gain_db=-9"}) {
            bench.configure(settings_with({change}));
            bench.play(0.02);
            CHECK(bench.swap.engine_count() <= 3);
        }
    }
    bench.configure(settings_with({"output.layout=2.0"}));
    bench.play(2 * change_s);
    CHECK(click_db(bench.output, change_s - 0.01) < click_limit_db);
    CHECK(bench.swap.engine_count() == 1);
    CHECK(peak(excerpt(bench.output[index(Speaker::rear_left)], 1.5)) == 0);
    CHECK(peak(excerpt(bench.output[index(Speaker::front_left)], 1.5)) > 0.1F);
}

TEST_CASE("a change of engine leaves no dip in the sound") {
    for (const int lag_ms : {0, 250}) {
        const std::string lag = "speakers.rl.lag_ms=" + std::to_string(lag_ms);
        const Audio tones = steady_tones(5 * change_s);
        Bench bench(tones);
        bench.configure(settings_with({"bypass=true", lag.c_str()}));
        bench.play(2 * change_s);
        bench.configure(settings_with({"bypass=true", lag.c_str(), "surround.decorrelator=chirp"}));
        REQUIRE(bench.swap.engine_count() == 2);
        bench.play(2 * change_s);
        Signal input = delayed(tones[0], bench.driver.latency + frames_in(lag_ms / 1e3));
        input.resize(bench.output[0].size());
        CHECK(error_db(bench.output[0], input) < -100);
    }
}

TEST_CASE("around a relink the sound fades out, and in again even across gaps") {
    Bench bench(steady_tones(4 * change_s));
    bench.configure(settings_with({}));
    bench.play(change_s);
    bench.driver.fade_out(bench.swap);
    CHECK_FALSE(bench.swap.faded_out());
    bench.play(0.1);
    CHECK(bench.swap.faded_out());
    CHECK(peak(excerpt(bench.output[0], change_s + 0.06)) == 0);

    bench.configure(settings_with({"output.layout=4.0"}));
    for (const double seconds : {0.02, change_s}) {
        bench.swap.interrupt();
        bench.play(seconds);
    }
    CHECK(click_db(bench.output, change_s - 0.01) < click_limit_db);
    CHECK(peak(excerpt(bench.output[0], change_s + 0.35)) > 0.01F);
}

TEST_CASE("after a gap the output is a new upmixer's, on the settings made meanwhile") {
    const Audio noise = diffuse_noise(0.25, 1);
    Audio twice = noise;
    for (Signal& channel : twice) {
        const Signal once = channel;
        channel.insert(channel.end(), once.begin(), once.end());
    }
    for (const char* change : {"surround.gain_db=-6", "latency=low"}) {
        INFO(change);
        Bench bench(twice);
        bench.configure(settings_with({}));
        bench.play(0.25);
        bench.swap.interrupt();
        const Settings settings = settings_with({change});
        bench.configure(settings);
        bench.play(0.25);

        Upmixer fresh(format_of("2.0", "7.1"), settings.parameters);
        const Audio expected = feed(fresh, noise, 8);
        for (std::size_t port = 0; port < expected.size(); ++port) {
            CHECK(error_db(excerpt(bench.output[port], 0.25), expected[port]) < -100);
        }
    }
}

}  // namespace upmix
