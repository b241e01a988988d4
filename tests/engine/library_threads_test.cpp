// libupmix on as many threads as upmix.h allows.

#include <doctest/doctest.h>

#include <array>
#include <atomic>
#include <cmath>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "plugins/library/glide_gate.hpp"
#include "plugins/library/upmix.h"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {
namespace {

constexpr int library_rate = 8'000;

using OwnedProcessor = std::unique_ptr<upmix_processor, decltype(&upmix_destroy)>;

OwnedProcessor make_processor(const char* output) {
    upmix_processor* processor = nullptr;
    upmix_create(&processor, library_rate, "2.0", output);
    return {processor, upmix_destroy};
}

std::string value_in(const OwnedProcessor& processor, const char* key) {
    const char* text = "";
    upmix_get(processor.get(), key, &text);
    return text;
}

}  // namespace

TEST_CASE("the callback and a third thread glide while another sets, and no glide is lost") {
    const OwnedProcessor owned = make_processor("2.0");
    upmix_processor* const processor = owned.get();
    REQUIRE(processor != nullptr);
    const Signal tone = sine(1000, 0.008, 0.1F, library_rate);
    Audio played(2, Signal(tone.size()));
    const std::array<const float*, 2> in{tone.data(), tone.data()};
    const std::array<float*, 2> out{played[0].data(), played[1].data()};

    // Relaxed, so that the test itself orders nothing between the threads.
    std::atomic<int> changes = 0;
    const auto changes_made = [&] { return changes.load(std::memory_order_relaxed); };
    constexpr int last_change = 200;
    std::atomic<int> refusals = 0;
    const auto expect_ok = [&](upmix_status status) {
        refusals.fetch_add(status == UPMIX_OK ? 0 : 1, std::memory_order_relaxed);
    };

    // Each glider ends while the sets go on, which must not undo its last value.
    std::size_t heap_calls = 0;
    std::jthread audio([&] {
        heap_calls = heap_calls_in([&] {
            for (int block = 0; changes_made() < last_change - 20; ++block) {
                expect_ok(upmix_glide(processor, "output.gain_db", -(block % 10)));
                upmix_process(processor, in.data(), out.data(), tone.size());
                if (block % 50 == 0) {
                    upmix_reset(processor);
                }
                std::this_thread::yield();
            }
            expect_ok(upmix_glide(processor, "output.gain_db", -14));
        });
    });
    std::jthread slider([&] {
        for (int step = 0; changes_made() < last_change - 10; ++step) {
            expect_ok(upmix_glide(processor, "speakers.fl.trim_db", -(step % 5)));
            expect_ok(upmix_tail(processor) > 0 ? UPMIX_OK : UPMIX_ERROR_INTERNAL);
            std::this_thread::yield();
        }
        expect_ok(upmix_glide(processor, "speakers.fl.trim_db", -6));
    });
    constexpr std::array presets{"auto", "dialogue", "night", "film"};
    for (int change = 1; change <= last_change; ++change) {
        expect_ok(upmix_set(processor, "preset", presets[change % presets.size()]));
        expect_ok(upmix_set(processor, "latency", change % 3 == 0 ? "low" : nullptr));
        CHECK(value_in(owned, "preset") == presets[change % presets.size()]);
        changes.store(change, std::memory_order_relaxed);
    }
    audio.join();
    slider.join();

    CHECK(refusals == 0);
    CHECK(heap_calls == 0);
    for (int block = 0; block < 200; ++block) {
        upmix_process(processor, in.data(), out.data(), tone.size());
    }
    CHECK(peak(played[0]) == doctest::Approx(0.01).scale(0).epsilon(0.03));
    CHECK(value_in(owned, "output.gain_db") == "-14");
    CHECK(value_in(owned, "speakers.fl.trim_db") == "-6");
}

TEST_CASE("the callback glides a stage that another thread turns on and off, as it reads files") {
    const ScratchFolder folder;
    const std::string equaliser = folder.write("eq.txt", "Preamp: -3 dB\n");
    const OwnedProcessor owned = make_processor("5.1");
    upmix_processor* const processor = owned.get();
    const Signal input = pink_noise(0.016, 1, library_rate);
    Signal output(input.size() / 2 * upmix_layout_channels("5.1"));

    std::atomic<bool> done = false;
    std::size_t heap_calls = 0;
    int wrong_answers = 0;
    std::jthread audio([&] {
        heap_calls = heap_calls_in([&] {
            for (int block = 0; !done.load(std::memory_order_relaxed); ++block) {
                const upmix_status status =
                    upmix_glide(processor, "dynamics.range_db", 1 + block % 9);
                wrong_answers += status == UPMIX_OK || status == UPMIX_ERROR_NOT_REAL_TIME ? 0 : 1;
                upmix_process_interleaved(processor, input.data(), output.data(), input.size() / 2);
                std::this_thread::yield();
            }
        });
    });
    for (int change = 0; change < 40; ++change) {
        CHECK(upmix_set(processor, "dynamics.range_db", "20") == UPMIX_OK);
        CHECK(upmix_set(processor, "output.eq", equaliser.c_str()) == UPMIX_OK);
        CHECK(upmix_set(processor, "output.eq", folder.path("none").c_str()) == UPMIX_ERROR_FILE);
        CHECK(upmix_set(processor, "dynamics.range_db", "0") == UPMIX_OK);
        CHECK(value_in(owned, "dynamics.range_db") == "0");
    }
    done.store(true, std::memory_order_relaxed);
    audio.join();
    CHECK(wrong_answers == 0);
    CHECK(heap_calls == 0);
}

TEST_CASE("a glide that comes while another is applied waits for the next turn at the gate") {
    std::vector<double> applied;
    GlideGate gate(1, [&](std::size_t index, double number) {
        applied.push_back(number);
        if (number < 3) {
            gate.offer(index, number + 1);
        }
    });
    gate.offer(0, 1);
    CHECK(applied == std::vector<double>{1});
    gate.serve();
    CHECK(applied == std::vector<double>{1, 2});
    gate.lock();
    CHECK(applied == std::vector<double>{1, 2, 3});
    gate.unlock();
}

TEST_CASE("processors on different threads share nothing, not even their errors") {
    const Signal input = pink_noise(0.2, 1, library_rate);
    const auto use = [&input](const char* bad_key, Signal& output, std::string& error) {
        const OwnedProcessor processor = make_processor("5.1");
        upmix_set(processor.get(), bad_key, "1");
        upmix_set(processor.get(), upmix_setting_named("preset")->key, "dialogue");
        output.resize(input.size() / 2 * upmix_layout_channels("5.1"));
        upmix_process_interleaved(processor.get(), input.data(), output.data(), input.size() / 2);
        error = upmix_last_error();
    };
    std::array<Signal, 2> outputs;
    std::array<std::string, 2> errors;
    {
        const std::jthread first([&] { use("first", outputs[0], errors[0]); });
        const std::jthread second([&] { use("second", outputs[1], errors[1]); });
    }
    CHECK(peak(outputs[0]) > 0);
    CHECK(outputs[0] == outputs[1]);
    CHECK(errors[0].starts_with(R"(unknown setting "first")"));
    CHECK(errors[1].starts_with(R"(unknown setting "second")"));
}

}  // namespace upmix::test
