// The two threads of the daemon, run against each other. It is an executable of its own, so that
// building it under ThreadSanitizer takes little time.

#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <random>
#include <thread>

#include "engine/callback.hpp"
#include "tests/engine/swap_driver.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"

namespace upmix {
namespace {

constexpr int change_count = 10'000;
/// The lowest rate has the shortest fades in frames, so the most of them end.
constexpr int rate = 8'000;
constexpr std::size_t block = 32;

struct AudioThreadReport {
    std::size_t heap_calls = 0;
    bool in_range = true;
    bool sounded = false;
};

AudioThreadReport run_audio(AudioCallback& audio, std::atomic<int>& blocks,
                            const std::atomic<bool>& done) {
    const test::Audio noise = test::diffuse_noise(1, 1, rate);
    Block output(speaker_count, block);
    std::array<float*, speaker_count> out{};
    for (std::size_t port = 0; port < speaker_count; ++port) {
        out[port] = output[port].data();
    }
    AudioThreadReport report;
    for (std::size_t start = 0; !done; start = (start + block) % rate) {
        const std::array in{&noise[0][start], &noise[1][start]};
        report.heap_calls += test::heap_calls_in([&] { audio.run({in, out, block}, rate); });
        report.in_range &= std::ranges::all_of(output[0], [](float x) { return std::abs(x) <= 1; });
        report.sounded |= test::peak(output[0]) > 0;
        // Relaxed, so that the test itself orders nothing between the threads.
        blocks.fetch_add(1, std::memory_order_relaxed);
        std::this_thread::yield();
    }
    return report;
}

void make_a_change(std::mt19937& random, Patch& patch, Parameters& parameters) {
    constexpr std::array layouts{"2.0", "3.1", "5.1", "7.1"};
    std::uniform_real_distribution<float> gain_db(-20, 6);
    switch (random() % 40) {
        case 0:
            parameters.latency = static_cast<Latency>(random() % 3);
            break;
        case 1:
            parameters.surround.decorrelator = static_cast<Decorrelator>(random() % 3);
            break;
        case 2:
            patch.format.output = &layout_named(layouts[random() % layouts.size()]);
            break;
        default:
            parameters.centre.gain_db = gain_db(random);
            parameters.output.gain_db = gain_db(random);
    }
    patch.output_ports.resize(patch.format.output->size());
    std::iota(patch.output_ports.begin(), patch.output_ports.end(), 0);
}

}  // namespace

TEST_CASE("10,000 changes during processing cause no race and no allocation in the callback") {
    std::atomic<int> wakes = 0;
    AudioCallback audio([&] { wakes.fetch_add(1, std::memory_order_relaxed); });
    HotSwap& engines = audio.engines();
    std::atomic<int> blocks = 0;
    std::atomic<bool> done = false;
    AudioThreadReport report;
    std::thread audio_thread([&] { report = run_audio(audio, blocks, done); });

    std::mt19937 random(1);
    test::SwapDriver driver;
    Patch patch;
    patch.format.sample_rate = rate;
    Parameters parameters;
    std::size_t most_engines = 0;
    double loudest_db = Meters::silence_db;
    for (int change = 0; change < change_count; ++change) {
        make_a_change(random, patch, parameters);
        driver.configure(engines, patch, parameters);
        if (change % 500 == 499) {
            driver.fade_out(engines);
        } else if (change % 300 == 299) {
            audio.state_changed(false);
        }
        engines.collect();
        most_engines = std::max(most_engines, engines.engine_count());
        loudest_db = std::max(loudest_db, audio.meters().output_db(0));
        while (blocks.load(std::memory_order_relaxed) < change / 2) {
            std::this_thread::yield();
        }
    }
    done = true;
    audio_thread.join();

    CHECK(report.heap_calls == 0);
    CHECK(report.in_range);
    CHECK(report.sounded);
    CHECK(loudest_db > -60);
    CHECK(wakes > 50);
    CHECK(most_engines <= 4);  // Playing, entering, offered, and one caught as it retires.
}

}  // namespace upmix
