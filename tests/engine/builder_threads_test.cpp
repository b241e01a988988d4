// The main thread, the builder's and the audio thread, run against each other.

#include <doctest/doctest.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <random>
#include <string>
#include <thread>

#include "engine/live_engine.hpp"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {
namespace {

constexpr int builder_rate = 8'000;

/// Plays a tone in stereo, and returns the peak of the last block.
float play_tone(AudioCallback& callback, const Signal& tone, std::size_t& heap_calls) {
    Audio played(2, Signal(tone.size()));
    const std::array<const float*, 2> in{tone.data(), tone.data()};
    const std::array<float*, 2> out{played[0].data(), played[1].data()};
    heap_calls += heap_calls_in([&] { callback.run({in, out, tone.size()}, builder_rate); });
    return peak(played[0]);
}

}  // namespace

TEST_CASE("engines are built and files read while the audio runs, and the last change holds") {
    const ScratchFolder folder;
    setenv("XDG_STATE_HOME", folder.path("state").c_str(), 1);
    LiveEngine engine([] {});
    engine.callback().guard().set_limit(std::chrono::hours{1});
    Patch patch{{}, {0, 1}};
    patch.format.sample_rate = builder_rate;
    patch.format.output = &layout_named("2.0");
    SoundSettings settings;
    const auto update = [&] { engine.update(patch, settings, LiveEngine::Clock::now()); };
    const auto finish_building = [&] {
        for (update(); engine.building(); update()) {
            std::this_thread::yield();
        }
    };

    const Signal tone = sine(1000, 0.008, 0.1F, builder_rate);
    std::size_t heap_calls = 0;
    std::jthread audio([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
            play_tone(engine.callback(), tone, heap_calls);
            std::this_thread::yield();
        }
    });

    std::mt19937 random(1);
    for (int change = 0; change < 300; ++change) {
        switch (random() % 8) {
            case 0:
                settings.parameters.latency = static_cast<Latency>(random() % 3);
                break;
            case 1:
                settings.equalisers.output = folder.write(
                    "eq.txt",
                    change % 3 == 0 ? "broken" : "Preamp: -" + std::to_string(change % 9) + " dB");
                engine.revalidate_files();
                break;
            case 2:
                engine.change_device();
                engine.fade_out();
                break;
            case 3:
            case 4:
                finish_building();
                break;
            default:
                settings.parameters.output.gain_db = -static_cast<float>(random() % 30);
        }
        update();
    }
    settings.parameters.output.gain_db = -14;
    settings.equalisers.output = folder.write("eq.txt", "Preamp: -6 dB");
    engine.reload_files();
    finish_building();
    audio.request_stop();
    audio.join();

    float last_peak = 0;
    for (int block = 0; block < 200; ++block) {
        last_peak = play_tone(engine.callback(), tone, heap_calls);
    }
    CHECK(last_peak == doctest::Approx(0.01).scale(0).epsilon(0.03));
    CHECK(engine.state().problem == "");
    CHECK(heap_calls == 0);
}

}  // namespace upmix::test
