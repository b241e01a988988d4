#include <doctest/doctest.h>

#include <filesystem>
#include <random>

#include "base/file_io.hpp"
#include "base/input_error.hpp"
#include "engine/equaliser/file.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/equaliser/reading.hpp"
#include "tests/support/fuzz_properties.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

std::string as_utf16(std::string_view ascii, bool big_endian) {
    std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : ascii) {
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

}  // namespace

TEST_CASE("one curve reads the same however it was saved") {
    const std::string plain = "Preamp: -6.5 dB\nFilter 1: ON PK Fc 1000 Hz Gain -3.5 dB Q 1.25\n";
    const EqCurve wanted = curve_of(plain);
    CHECK(wanted.gain_db == -6.5);
    CHECK(wanted.filters == std::vector<EqFilter>{{EqFilter::Type::peak, 1'000, -3.5, 1.25}});
    for (const std::string& text : std::vector<std::string>{
             "\xEF\xBB\xBF" + plain,
             as_utf16(plain, false),
             as_utf16(plain, true),
             "Preamp: -6,5 dB\r\nFilter: ON PK Fc 1,000 Hz Gain -3,5 dB Q 1,25\r\n",
             "preamp:-6.5dB\rfilter 1:on pk fc 1 kHz gain -3.5 db q 1.25 # mine",
             std::string("# Kopfh\xF6rer\n\tPreamp: -3 dB\nPreamp: -3.5 dB\n") +
                 "Filter 9: OFF PK Fc 50 Hz Gain 9 dB Q 1\n" +
                 "Filter 1: ON PK Fc 1000,0 Hz Gain -3.5 dB Q 1.25",
             "Preamp: \u22126.5\u00A0dB\nFilter 1: ON PK Fc 1000 Hz Gain \u22123.5 dB Q 1.25",
             "Filter Settings file\n\nRoom EQ V5.31\nDated: 1 May 2024 20:15:00\n\nNotes:left "
             "seat\n"
             "second try\n\nEqualiser: Generic\nL Mai 1\n"
             "Filter  1: ON  PK       Fc   1,000 Hz  Gain  -3.50 dB  Q  1.250\n"
             "Filter  2: ON  None   \nFilter  3: OFF None\nPreamp: -6.5 dB\n",
         }) {
        CAPTURE(text);
        CHECK(curve_of(text) == wanted);
    }
}

TEST_CASE("unused values, missing punctuation and empty commands change nothing") {
    const std::string peak = "Filter 1: ON PK Fc 1000 Hz Gain -6 dB Q 2";
    for (const auto& [written, meant] : std::vector<std::pair<std::string, std::string>>{
             {"Filter 2: ON None Fc 300 Hz Gain 2 dB Q 1", "#"},
             {"Filter 2: ON PK Fc 0 Hz Gain 0.0 dB Q 0.000", "#"},
             {"Filter 2:\nInclude:\nConvolution: \nGraphicEQ:", "#"},
             {"Filter: ON HP Fc 30 Hz Gain 4 dB Q 0", "Filter: ON HP Fc 30 Hz"},
             {"Filter: ON LP1 Fc 30 Hz Gain 0 dB Q 0.5", "Filter: ON LP1 Fc 30 Hz"},
             {"Filter: ON PK Fc 90 Hz Gain 4 dB Q 9 BW Oct 1",
              "Filter: ON PK Fc 90 Gain 4 BW Oct 1"},
             {"Filter: ON LSC 6 dB Fc 90 Hz Gain 4 dB Q 9", "Filter: ON LSC 6 dB Fc 90 Gain 4"},
             {"Filter: ON LS Fc 90 Hz Gain 4 dB Q 0.7", "Filter: ON LSC Fc 90 Gain 4 Q 0.7"},
             {"Filter 1 ON PK Fc 1000 Hz Gain -6 dB Q 2", peak},
             {"Filter ON PK Fc 1000 Hz, Gain -6 dB, Q 2;", peak},
             {"Filter mids: ON PK Fc 1000 Hz Gain -6 dB Q 2", peak},
             {"Channel L\nPreamp -3 dB", "Channel: L\nPreamp: -3 dB"},
             {"GraphicEQ: 20 1.5 30 -2", "GraphicEQ: 20 1.5; 30 -2"},
             {"GraphicEQ: 20,1.5,30,-2", "GraphicEQ: 20 1.5; 30 -2"},
             {"GraphicEQ 20 1,5;; 30 -2;", "GraphicEQ: 20 1.5; 30 -2"},
         }) {
        const std::string text = written;
        INFO(text);
        CHECK(curve_of(text) == curve_of(meant));
    }
}

TEST_CASE("gains that add up past a limit are refused") {
    const std::string narrow = "Filter: ON PK Fc 1111 Hz Gain 40 dB Q 900\n";
    for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
             {"Preamp: 60 dB\nPreamp: 60 dB", "add up to 120 dB"},
             {"Preamp: -100 dB\nPreamp: -100 dB", "add up to -200 dB"},
             {narrow + narrow, "80 dB at 1111 Hz"},
             {"Preamp: 30 dB\nChannel: 6\nGraphicEQ: 50 0; 51 40; 52 0", "RR add up to 70 dB"},
             {"GraphicEQ: 50 -100\nGraphicEQ: 50 -100", "less than -120 dB"},
             {"Filter: ON HP Fc 30000 Hz", "less than -120 dB"},
         }) {
        const std::string message = refusal_of_text(text);
        INFO(message);
        CHECK(message.starts_with("eq.txt: "));
        CHECK(message.find(cause) != std::string::npos);
    }
    CHECK(gain_of("Preamp: 60 dB\nPreamp: 60 dB\nPreamp: -70 dB", 100) == 50);
    CHECK(gain_of("Preamp: -30 dB\n" + narrow + narrow, 1'111) == doctest::Approx(50));
}

TEST_CASE("each type of filter has its textbook gain") {
    struct Case {
        std::string_view filter;
        double hz;
        double db;
    };
    for (const auto& [filter, hz, db] : std::vector<Case>{
             {"PK Fc 200 Hz Gain 6 dB BW Oct 2", 400, 3},
             {"LSC Fc 200 Hz Gain 8 dB Q 0.7", 200, 4},
             {"HS Fc 200 Hz Gain -8 dB", 200, -4},
             {"LS 12dB Fc 200 Hz Gain 8 dB", 5, 8},
             {"LP Fc 200 Hz", 200, -3.01},
             {"HPQ Fc 200 Hz Q 2", 200, 6.02},
             {"HP Fc 200 Hz", 20, -40},
             {"BP Fc 200 Hz Q 3", 200, 0},
             {"NO Fc 200 Hz", 200, -200},
             {"AP Fc 200 Hz Q 1", 150, 0},
         }) {
        const std::string line = "Filter: ON " + std::string(filter);
        CAPTURE(line);
        CHECK(std::abs(gain_of(line, hz) - db) < 0.02);
    }
}

TEST_CASE("a Channel line picks the channels for the lines below it") {
    const std::string_view text =
        "Preamp: -1 dB\nChannel: L SUB\nPreamp: -2 dB\nChannel: 3 SR\nPreamp: -4 dB\n"
        "Channel: all\nPreamp: -8 dB";
    std::vector<double> gains;
    for (std::size_t channel = 0; channel < 6; ++channel) {
        gains.push_back(curve_of(text, channel).gain_db);
    }
    CHECK(gains == std::vector<double>{-11, -9, -13, -11, -9, -13});
}

TEST_CASE("a line that is not understood is an error with its file and line") {
    for (const std::string_view line : {
             "Fliter 2: ON PK Fc 100 Hz Gain 3 dB Q 1",
             "Filter 2: ON XX Fc 100 Hz Gain 3 dB Q 1",
             "Filter 2: ON PK Fc 100 Hz Gain 3 dB",
             "Filter 2: ON PK Fc 100 Hz Gain 3 dB Q 0",
             "Filter 2: ON PK Fc -100 Hz Gain 3 dB Q 1",
             "Filter 2: ON PK Fc 100 Hz Gain nan dB Q 1",
             "Filter 2: ON PK Fc 100 Hz Gain 3 dB Q 1 and more",
             "Preamp: 1e99 dB",
             "GraphicEQ: 20 1; 30",
             "Channel: Q",
             "Copy: L=R",
             "Include: missing.txt",
             "\x1B[2Jhello",
         }) {
        const std::string message =
            refusal_of([&] { return curve_of("Preamp: -1 dB\r\n\r\n" + std::string(line)); });
        INFO(message);
        CHECK(message.starts_with("eq.txt:3: "));
        CHECK(message.find('\x1B') == std::string::npos);
    }
}

TEST_CASE("what passes a limit, or is no file, is refused") {
    const ScratchFolder folder;
    std::string filters;
    for (int n = 0; n < 129; ++n) {
        filters += "Filter: ON PK Fc 100 Hz Gain 1 dB Q 1\n";
    }
    save_sound(folder.path("long.wav"), {white_noise(7, 1, 8'000)}, float_wav, 8'000);
    save_sound(folder.path("silent.wav"), {silence(0.1)}, float_wav, default_rate);
    REQUIRE(folder.run("mkfifo pipe; truncate --size 10G huge.txt").status == 0);
    for (const auto& [path, cause] : std::vector<std::pair<std::string, std::string>>{
             {folder.write("many.txt", filters), ":129: this passes the limit of 128 filters"},
             {folder.write("self.txt", "Include: self.txt"), "includes itself"},
             {folder.path("huge.txt"), "limit of 1 MiB"},
             {folder.path("long.wav"), "6 s"},
             {folder.path("silent.wav"), "silent"},
             {folder.path("pipe"), "not a regular file"},
             {folder.path(), "folder"},
         }) {
        const std::string message = refusal_of([&, &file = path] { return read_equaliser(file); });
        INFO(message);
        CHECK(message.starts_with(path));
        CHECK(message.find(cause) != std::string::npos);
    }
}

TEST_CASE("the fuzzer's seeds and findings break no promise, whole or damaged") {
    std::mt19937 random(1);
    int files = 0;
    for (const auto& entry : std::filesystem::directory_iterator(UPMIX_CORPUS)) {
        const std::string whole = read_file(entry.path());
        for (int trial = 0; trial < 300; ++trial) {
            std::string text = whole;
            for (int n = 0; n < trial % 4; ++n) {
                text[random() % text.size()] = whole[random() % whole.size()];
            }
            CAPTURE(text);
            CHECK(std::string(broken_promise(text)) == "");
        }
        ++files;
    }
    CHECK(files > 0);
}

}  // namespace upmix::test
