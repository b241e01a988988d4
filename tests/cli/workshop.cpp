#include "tests/cli/workshop.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <complex>
#include <numbers>

#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

double note_hz(std::size_t channel) {
    return channel == 3 ? 50 : 300.0 + 110.0 * static_cast<double>(channel);
}

}  // namespace

Audio notes(std::size_t channels, int rate) {
    Audio audio;
    for (std::size_t channel = 0; channel < channels; ++channel) {
        audio.push_back(sine(note_hz(channel), 0.3, 0.1F, rate));
    }
    return audio;
}

void check_notes(const Audio& audio, const std::vector<int>& expected) {
    REQUIRE(audio.size() == expected.size());
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        CAPTURE(channel);
        const Signal middle = excerpt(audio[channel], 0.1, 0.2);
        if (expected[channel] == no_note) {
            CHECK(peak(middle) < 0.003);
            continue;
        }
        const double step = 2 * std::numbers::pi * note_hz(expected[channel]) / default_rate;
        std::complex<double> sum;
        for (std::size_t n = 0; n < middle.size(); ++n) {
            sum += std::polar(1.0, step * static_cast<double>(n)) * double{middle[n]};
        }
        CHECK(std::abs(2 * std::abs(sum) / static_cast<double>(middle.size()) - 0.1) < 0.02);
    }
}

CommandResult Workshop::attempt(const std::string& script) const {
    return run(R"(
        export PATH=")" UPMIX_FOLDER R"(:$PATH" HOME=$PWD XDG_CONFIG_DIRS=$PWD/none LC_ALL=C.UTF-8
        unset XDG_CONFIG_HOME
        ffmpeg() { command ffmpeg -nostdin -y -v error "$@"; }
    )" + script);
}

std::string Workshop::shell(const std::string& script) const {
    const CommandResult result = attempt("set -e\n" + script);
    INFO(script, "\n", result.err);
    REQUIRE(result.status == 0);
    CHECK(result.err.empty());
    return result.out;
}

void Workshop::check_refusal(const std::string& script, int status,
                             std::string_view message) const {
    const std::vector<std::string> before = names();
    const CommandResult result = attempt(script);
    INFO(script, "\n", result.err);
    CHECK(result.status == status);
    CHECK(result.err.find(message) != std::string::npos);
    CHECK(names() == before);
}

void Workshop::check_warning(const std::string& script, std::string_view message) const {
    const CommandResult result = attempt("set -e\n" + script);
    INFO(script, "\n", result.err);
    REQUIRE(result.status == 0);
    CHECK(result.err.starts_with("upmix: warning: "));
    CHECK(result.err.find(message) != std::string::npos);
}

std::string Workshop::probe(const std::string& name, const std::string& entries) const {
    return shell("ffprobe -v error -of default=nw=1:nk=1 " + name + " -show_entries " + entries);
}

double difference_db(const Audio& audio, const Audio& reference) {
    REQUIRE(audio.size() == reference.size());
    REQUIRE(audio.front().size() == reference.front().size());
    return ratio_db(energy(mixed(audio, reference, -1)), energy(reference));
}

}  // namespace upmix::test
