#include "dsp/headphones/binaural_renderer.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <stdexcept>

#include "dsp/core/units.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

const HeadphoneParameters no_room{Room::off, {}};

/// A head that only delays and shades, measured 5 ms away through a dull loudspeaker.
HrirSet toy_head(int rate, float level = 1) {
    HrirSet set{rate, {}};
    for (int azimuth = 0; azimuth < 360; azimuth += 10) {
        const auto ear = [&](float towards) {
            Signal taps(frames_in(0.005 - 0.0003 * towards, rate));
            const float gain = level * db_to_gain(4 * towards);
            taps.insert(taps.end(), {gain, gain / 2});
            return taps;
        };
        const float leftward = std::sin(static_cast<float>(azimuth) * pi / 180);
        set.directions.push_back({static_cast<float>(azimuth), ear(leftward), ear(-leftward)});
    }
    return set;
}

Audio heard_from(Speaker speaker, const Signal& signal, const HrirSet& head) {
    const Timing timing = Timing::choose(head.sample_rate, Latency::normal);
    const Layout& layout = layout_named("5.1");
    BinauralRenderer renderer(timing, std::array{&layout}, head, no_room, best_simd());
    Audio in(layout.size(), Signal(signal.size()));
    in[layout.channel_of(speaker).value()] = signal;
    const std::vector sounding(layout.size(), true);
    return by_hops(in, timing.hop, 2, [&](const Block& hop, Block& ears) {
        ears.clear();
        renderer.process(hop, sounding, ears);
    });
}

}  // namespace

TEST_CASE("the ears get a speaker's power, flat, whatever the responses' level and colour") {
    for (const int rate : {8'000, 48'000, 192'000}) {
        const Signal in = pink_noise(0.3, 1, rate);
        const Audio out = heard_from(Speaker::rear_right, in, toy_head(rate, 300));
        CHECK(std::abs(ratio_db(energy(out), energy(in))) < 0.5);
        const std::vector<double> before =
            third_octaves_db(in, 200, 0.4 * std::min(rate, 32'000), rate);
        const std::vector<double> after =
            third_octaves_db(out[1], 200, 0.4 * std::min(rate, 32'000), rate);
        const double treble_over_bass =
            after.back() - before.back() - (after.front() - before.front());
        CHECK(std::abs(treble_over_bass - 1.2) < 0.5);  // the bass shelf
        CHECK(ratio_db(energy(out[1]), energy(out[0])) == doctest::Approx(7.5).epsilon(0.02));
    }
}

TEST_CASE("the responses' leading silence is trimmed") {
    Signal click = silence(0.02);
    click[0] = 1;
    const Audio out = heard_from(Speaker::centre, click, toy_head(default_rate));
    CHECK(ratio_db(energy(excerpt(out, 0.001)), energy(out)) < -20);
}

TEST_CASE("the LFE channel reaches both ears with its playback gain") {
    const Signal in = sine(40, 0.1);
    for (const Signal& ear : heard_from(Speaker::lfe, in, toy_head(default_rate))) {
        CHECK(error_db(ear, scaled(in, db_to_gain(10) * sqrt_half)) < -100);
    }
}

TEST_CASE("the binaural renderer never allocates, in a room and while the head turns") {
    const Timing timing = Timing::choose(44'100, Latency::low);
    BinauralRenderer renderer(timing, std::array{&layout_named("7.1")}, toy_head(44'100),
                              {Room::cinema, HeadPose{}}, best_simd());
    const Block speakers(8, timing.hop);
    const std::vector sounding(8, true);
    Block ears(2, timing.hop);
    CHECK(heap_calls_in([&] {
              for (const float yaw_deg : {10.0F, 20.0F}) {
                  renderer.turn_to({yaw_deg, 5, 5});
                  renderer.process(speakers, sounding, ears);
              }
              renderer.reset();
          }) == 0);
}

TEST_CASE("speakers that rest and return sound as if they had been given silence") {
    const Timing timing = Timing::choose(16'000, Latency::normal);
    const std::array layouts{&layout_named("5.0"), &layout_named("7.1")};
    Audio in(13, silence(3, 16'000));
    for (const auto& [channel, start_s] : {std::pair{0U, 0.0}, {7U, 0.1}, {12U, 1.5}, {0U, 2.8}}) {
        std::ranges::copy(white_noise(0.05, channel, 16'000),
                          &in[channel][frames_in(start_s, 16'000)]);
    }
    const auto heard = [&](bool rests) {
        BinauralRenderer renderer(timing, layouts, toy_head(16'000), {Room::studio, HeadPose{20}},
                                  best_simd());
        return by_hops(in, timing.hop, 2, [&](const Block& hop, Block& ears) {
            std::vector<bool> sounding;
            for (std::size_t channel = 0; channel < hop.channels(); ++channel) {
                sounding.push_back(!rests || peak(hop[channel]) > 0);
            }
            ears.clear();
            renderer.process(hop, sounding, ears);
        });
    };
    const Audio rested = heard(true);
    const Audio given_silence = heard(false);
    for (std::size_t ear = 0; ear < 2; ++ear) {
        CHECK(error_db(rested[ear], given_silence[ear]) < -110);
    }
}

TEST_CASE("responses that are missing, silent or at another rate are refused") {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    for (const HrirSet& head :
         {HrirSet{default_rate, {}}, toy_head(default_rate, 0), toy_head(44'100)}) {
        CHECK_THROWS_AS(
            BinauralRenderer(timing, std::array{&layout_named("5.0")}, head, {}, best_simd()),
            std::invalid_argument);
    }
}

}  // namespace upmix::test
