#include <doctest/doctest.h>
#include <sndfile.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "engine/table.hpp"
#include "plugins/library/upmix.h"
#include "tests/support/allocations.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

class Library {
public:
    explicit Library(const char* output = "5.1") : channels_(upmix_layout_channels(output)) {
        REQUIRE(upmix_create(&processor_, default_rate, "2.0", output) == UPMIX_OK);
    }
    Library(const Library&) = delete;
    Library& operator=(const Library&) = delete;
    ~Library() { upmix_destroy(processor_); }

    [[nodiscard]] upmix_processor* get() const noexcept { return processor_; }

    [[nodiscard]] std::string value(const char* key) const {
        const char* text = "";
        CHECK(upmix_get(processor_, key, &text) == UPMIX_OK);
        return text;
    }

    Audio run(const Audio& input) {
        Audio output(channels_, Signal(input[0].size()));
        const std::array<const float*, 2> inputs{input[0].data(), input[1].data()};
        std::vector<float*> outputs;
        for (Signal& channel : output) {
            outputs.push_back(channel.data());
        }
        heap_calls += heap_calls_in(
            [&] { upmix_process(processor_, inputs.data(), outputs.data(), input[0].size()); });
        return output;
    }

    std::size_t heap_calls = 0;

private:
    upmix_processor* processor_ = nullptr;
    std::size_t channels_;
};

TEST_CASE("it gives the upmixer's samples, late by its latency, and again after a reset") {
    const Audio input = mixed(diffuse_noise(0.5, 1), panned(sine(250, 0.5), 0));
    Parameters parameters;
    parameters.latency = Latency::low;
    parameters.centre.gain_db = 3;
    const Audio wanted = render(input, parameters, format_of("2.0", "7.1"));

    Library library("7.1");
    CHECK(upmix_set(library.get(), "latency", "low") == UPMIX_OK);
    CHECK(upmix_set(library.get(), "centre.gain_db", "3") == UPMIX_OK);
    const Audio output = library.run(input);
    const std::size_t latency = upmix_latency(library.get());
    for (std::size_t channel = 0; channel < wanted.size(); ++channel) {
        CHECK(error_db(std::span(output[channel]).subspan(latency),
                       std::span(wanted[channel]).first(input[0].size() - latency)) < -120);
    }
    CHECK(heap_calls_in([&] { upmix_reset(library.get()); }) == 0);
    CHECK((library.run(input) == output));
    CHECK(library.heap_calls == 0);
    CHECK(upmix_tail(library.get()) > latency);
}

TEST_CASE("of the settings that name no file, only the latency's own changes it") {
    const Library library("7.1.4");
    const std::size_t usual = upmix_latency(library.get());
    for (std::size_t index = 0; const upmix_setting* setting = upmix_setting_at(index); ++index) {
        const std::string key = setting->key;
        CAPTURE(key);
        std::vector<std::string> values;
        if (setting->type == UPMIX_TYPE_NUMBER) {
            values = {std::to_string(setting->minimum), std::to_string(setting->maximum)};
        }
        for (const char* const* choice = setting->choices; *choice != nullptr; ++choice) {
            values.emplace_back(*choice);
        }
        bool changed = false;
        for (const std::string& value : values) {
            CHECK(upmix_set(library.get(), setting->key, value.c_str()) == UPMIX_OK);
            changed |= upmix_latency(library.get()) != usual;
        }
        CHECK(changed == (key == "latency"));
        CHECK(upmix_set(library.get(), setting->key, nullptr) == UPMIX_OK);
    }
}

TEST_CASE("an impulse response adds to the latency only if it is resampled, and by what is said") {
    const ScratchFolder folder;
    const std::string path = folder.path("impulse.wav");
    Audio click(2, Signal(4'000));
    click[1][0] = 0.1F;
    for (const int rate : {default_rate, 44'100}) {
        SF_INFO info{0, rate, 1, SF_FORMAT_WAV | SF_FORMAT_FLOAT, 0, 0};
        SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &info);
        sf_write_float(file, click[1].data(), 100);
        sf_close(file);
        for (const char* key : {"output.eq", "speakers.fl.eq"}) {
            CAPTURE(rate);
            CAPTURE(std::string(key));
            Library library("2.0");
            const std::size_t usual = upmix_latency(library.get());
            REQUIRE(upmix_set(library.get(), key, path.c_str()) == UPMIX_OK);
            const std::size_t latency = upmix_latency(library.get());
            const double added_ms = 1000 * static_cast<double>(latency - usual) / default_rate;
            CHECK(std::round(added_ms) == (rate == default_rate ? 0 : 3));
            const Signal right = library.run(click)[1];
            CHECK(std::ranges::max_element(right) == right.begin() + static_cast<int>(latency));
        }
    }
}

TEST_CASE("a refusal names its cause and changes nothing") {
    const auto says = [](const char* words) {
        return std::string(upmix_last_error()).find(words) != std::string::npos;
    };
    upmix_processor* none = nullptr;
    CHECK(upmix_create(&none, default_rate, "2.0", "9.9") == UPMIX_ERROR_ARGUMENT);
    CHECK(says("9.9"));
    CHECK(upmix_create(&none, -1, "2.0", "5.1") == UPMIX_ERROR_ARGUMENT);
    CHECK(upmix_create(&none, default_rate, "headphones", "5.1") == UPMIX_ERROR_ARGUMENT);
    CHECK(upmix_create(nullptr, default_rate, nullptr, nullptr) == UPMIX_ERROR_ARGUMENT);
    CHECK(none == nullptr);
    CHECK(upmix_set(nullptr, "bypass", "true") == UPMIX_ERROR_ARGUMENT);

    const Library library;
    CHECK(upmix_set(library.get(), "centre.gian_db", "3") == UPMIX_ERROR_KEY);
    CHECK(says("centre.gain_db"));
    CHECK(upmix_set(library.get(), "output.layout", "7.1") == UPMIX_ERROR_KEY);
    CHECK(upmix_set(library.get(), "centre.gain_db", "99") == UPMIX_ERROR_VALUE);
    CHECK(says("-60 to 12"));
    CHECK(upmix_set(library.get(), "output.eq", "/no/such/file") == UPMIX_ERROR_FILE);
    CHECK(says("/no/such/file"));
    CHECK(upmix_glide(library.get(), "centre.gain_db", std::nan("")) == UPMIX_ERROR_VALUE);
    CHECK(library.value("centre.gain_db") == "0");
    CHECK(library.value("output.eq").empty());
}

TEST_CASE("a preset lies under what is set singly") {
    const Library library;
    CHECK(upmix_set(library.get(), "voice.lead_db", "2") == UPMIX_OK);
    CHECK(upmix_set(library.get(), "preset", "night") == UPMIX_OK);
    CHECK(library.value("voice.lead_db") == "2");
    CHECK(library.value("dynamics.range_db") == "20");
    CHECK(upmix_set(library.get(), "voice.lead_db", nullptr) == UPMIX_OK);
    CHECK(library.value("voice.lead_db") == "10");
}

TEST_CASE("the descriptions are the table's, and their promise to glide is kept") {
    Library library("7.1.4");
    for (const SoundSetting& row : sound_settings()) {
        CAPTURE(row.key);
        const upmix_setting* setting = upmix_setting_named(row.key.c_str());
        REQUIRE((setting == nullptr) == (row.key == "output.layout"));
        if (setting == nullptr) {
            continue;
        }
        CHECK(setting->help == row.help);
        CHECK(setting->default_value == library.value(setting->key));
        if (setting->type == UPMIX_TYPE_NUMBER) {
            upmix_status status = UPMIX_OK;
            CHECK(heap_calls_in([&] {
                      status = upmix_glide(library.get(), setting->key, row.max) +
                               upmix_glide(library.get(), setting->key, row.min);
                  }) == 0);
            CHECK((status == UPMIX_OK) == ((setting->flags & UPMIX_SETTING_GLIDES) != 0));
            CHECK(upmix_set(library.get(), setting->key, nullptr) == UPMIX_OK);
        }
    }
}

TEST_CASE("one thread changes settings while another plays") {
    Library library;
    std::atomic<bool> done = false;
    std::jthread control([&] {
        for (int i = 0; i < 12; ++i) {
            upmix_set(library.get(), "latency", i % 2 == 0 ? "low" : "normal");
            upmix_glide(library.get(), "output.gain_db", -i - 9);
        }
        done = true;
    });
    const Audio input = diffuse_noise(0.3, 1);
    while (!done) {
        library.run(input);
    }
    library.run(input);
    CHECK(std::abs(ratio_db(energy(library.run(input)), energy(input)) + 20) < 1.5);
    CHECK(library.heap_calls == 0);
}

}  // namespace
}  // namespace upmix::test
