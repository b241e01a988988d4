#include "dsp/core/dump.hpp"

#include <doctest/doctest.h>

#include <map>
#include <string>

#include "dsp/analysis/bands.hpp"
#include "tests/dsp/upmixer_fixtures.hpp"
#include "tests/dsp/voice/speech.hpp"

namespace upmix::test {
namespace {

struct LastHop final : Dump {
    void write(std::string_view name, std::span<const float> values) override {
        CHECK(signals.emplace(name, Signal(values.begin(), values.end())).second);
    }

    std::map<std::string, Signal> signals;
};

}  // namespace

TEST_CASE("a dump names each signal once, and shows what the engine heard") {
    Upmixer upmixer({}, {});
    static_cast<void>(feed(upmixer, panned(excerpt(recorded_speech(), 0, 1), 6), 6));
    LastHop dump;
    upmixer.dump(dump);
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    for (const auto& signal : dump.signals) {
        CAPTURE(signal.first);
        const std::size_t size = signal.second.size();
        CHECK((size == 1 || size == timing.bins() || size == Bands(timing).size()));
    }
    CHECK(dump.signals.at("voice.presence") == Signal{1});
    CHECK(dump.signals.at("image.balance")[10] == doctest::Approx(0.6).epsilon(0.01));
}

}  // namespace upmix::test
