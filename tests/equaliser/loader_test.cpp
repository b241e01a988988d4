#include "engine/equaliser/loader.hpp"

#include <doctest/doctest.h>

#include <filesystem>

#include "base/slow_save.hpp"
#include "tests/cli/sound_file.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {
namespace {

struct Shelf : ScratchFolder {
    EqualiserLoader loader;
    EqualiserLoader::Result result;
    std::optional<EqualiserLoader::Clock::time_point> now;

    void restart() { loader = EqualiserLoader(path("copies")); }

    /// The level that the file called `name` now gives.
    float level_db(std::string_view name) {
        result = loader.load({path(name), {}}, layout_named("5.1"), default_rate, now);
        return result.design ? std::round(result.design->channels[0].loudness_db) : 0;
    }
};

}  // namespace

TEST_CASE("the last good curve stays while a file is broken, empty or gone") {
    Shelf shelf;
    shelf.write("eq.txt", "Preamp: -6 dB");
    CHECK(shelf.level_db("eq.txt") == -6);
    const auto design = shelf.result.design;
    for (const char* text : {"Preamp: -3 dB\nFliter: ON", ""}) {
        shelf.write("eq.txt", text);
        CHECK(shelf.level_db("eq.txt") == -6);
        CHECK(shelf.result.problem.starts_with(shelf.path("eq.txt:")));
        CHECK(shelf.result.problem.ends_with("(output.eq)"));
    }
    std::filesystem::remove(shelf.path("eq.txt"));
    shelf.loader.change_device();
    CHECK(shelf.level_db("eq.txt") == -6);
    CHECK(shelf.level_db("mistyped.txt") == -6);
    CHECK(shelf.result.design == design);

    shelf.loader.change_device();
    CHECK(shelf.level_db("for-another-device.txt") == 0);
    shelf.write("for-another-device.txt", "Preamp: -2 dB");
    CHECK(shelf.level_db("for-another-device.txt") == -2);
    CHECK(shelf.result.problem == "");
}

TEST_CASE("a file that is broken at the start plays as it last did, with all that it includes") {
    Shelf shelf;
    save_sound(shelf.path("ir.wav"), {{0.5F, 0.1F}, {0.25F, 0}}, float_wav, default_rate);
    shelf.write("part.txt", "Filter: ON PK Fc 100 Hz Gain -3 dB Q 2\nGraphicEQ: 20 0; 2000 -2\n");
    shelf.write("eq.txt",
                "Preamp: -20 dB\nConvolution: ir.wav\nChannel: L 3\nDelay: 1 ms\nInclude: " +
                    shelf.path("part.txt"));
    shelf.restart();
    const float good_db = shelf.level_db("eq.txt");
    const auto good = shelf.result.design;
    REQUIRE(good_db < -20);

    shelf.write("part.txt", "Fliter: ON");
    std::filesystem::remove(shelf.path("ir.wav"));
    shelf.restart();
    CHECK(shelf.level_db("eq.txt") == good_db);
    REQUIRE(shelf.result.design);
    for (std::size_t channel = 0; channel < good->channels.size(); ++channel) {
        CHECK(shelf.result.design->channels[channel].taps == good->channels[channel].taps);
        CHECK(shelf.result.design->channels[channel].loudness_db ==
              good->channels[channel].loudness_db);
    }
    CHECK(shelf.result.problem.starts_with(shelf.path("eq.txt:2: ")));
    CHECK(shelf.result.problem.ends_with("its last good curve is in use"));

    for (const auto& copy : std::filesystem::directory_iterator(shelf.path("copies"))) {
        std::filesystem::resize_file(copy, copy.file_size() - 1);
    }
    shelf.restart();
    CHECK(shelf.level_db("eq.txt") == 0);
    CHECK(shelf.result.problem.ends_with("(output.eq)"));
}

TEST_CASE("a file cut off at any byte changes nothing, until it has stayed so or is asked for") {
    const std::string whole = "Filter: ON PK Fc 100 Hz Gain 1 dB Q 1.5\nPreamp: -30 dB\n";
    Shelf shelf;
    shelf.now = EqualiserLoader::Clock::time_point{};
    shelf.write("eq.txt", whole);
    REQUIRE(shelf.level_db("eq.txt") == -30);
    for (std::size_t size = 0; size <= whole.size(); ++size) {
        CAPTURE(size);
        shelf.write("eq.txt", whole.substr(0, size));
        CHECK(shelf.level_db("eq.txt") == -30);
    }
    CHECK_FALSE(shelf.result.look_again);

    shelf.write("eq.txt", "Preamp: -6 dB\n");
    CHECK(shelf.level_db("eq.txt") == -30);
    REQUIRE(shelf.result.look_again == *shelf.now + slow_save_time);
    SUBCASE("the time passes") {
        shelf.now = shelf.result.look_again;
    }
    SUBCASE("it is reloaded") {
        shelf.now.reset();
    }
    CHECK(shelf.level_db("eq.txt") == -6);
    CHECK_FALSE(shelf.result.look_again);
}

TEST_CASE("an included file is a source, and a change in it counts") {
    Shelf shelf;
    shelf.write("eq.txt", "Include: parts\\gain.txt");
    CHECK(shelf.level_db("eq.txt") == 0);
    CHECK(shelf.result.sources == std::vector{shelf.path("eq.txt"), shelf.path("parts/gain.txt")});
    shelf.write("parts/gain.txt", "Preamp: -4 dB");
    CHECK(shelf.level_db("eq.txt") == -4);
    shelf.write("parts/gain.txt", "Preamp: -15 dB");
    CHECK(shelf.level_db("eq.txt") == -15);
}

TEST_CASE("an included file may be empty, but not lose its preamp while it is saved") {
    Shelf shelf;
    shelf.write("eq.txt", "Preamp: -1 dB\nInclude: part.txt");
    shelf.write("part.txt", "");
    CHECK(shelf.level_db("eq.txt") == -1);
    CHECK(shelf.result.problem == "");
    shelf.write("part.txt", "Preamp: -20 dB");
    CHECK(shelf.level_db("eq.txt") == -21);
    shelf.write("part.txt", "");
    CHECK(shelf.level_db("eq.txt") == -21);
    CHECK(shelf.result.problem.find("has become empty") != std::string::npos);
    shelf.write("part.txt", "#");
    CHECK(shelf.level_db("eq.txt") == -1);
}

TEST_CASE("a speaker's gain and output.eq's may not pass the limit together") {
    Shelf shelf;
    EqualiserPaths paths{shelf.write("eq.txt", "Preamp: 40 dB"), {}};
    paths.speakers[index(Speaker::centre)] = paths.output;
    const auto result = shelf.loader.load(paths, layout_named("5.1"), default_rate);
    CHECK(result.problem.find("on FC add up to 80 dB") != std::string::npos);
}

TEST_CASE("four channels are true stereo or one for each speaker, by the stated rule") {
    struct Case {
        bool masked;
        float last;
        std::string_view layout;
        std::size_t crossfeeds;
    };
    for (const auto& [masked, last, layout, crossfeeds] : std::vector<Case>{
             {false, 0.125F, "2.0", 2},
             {false, 0.125F, "5.1", 6},
             {false, 1, "4.0", 0},
             {true, 1, "2.0", 2},
             {true, 0.125F, "2.0", 0},
             {true, 0.125F, "5.1", 0},
             {true, 0.125F, "headphones", 2},
         }) {
        Shelf shelf;
        const EqualiserPaths paths{shelf.path("ir.wav"), {}};
        save_sound(paths.output, {{1.0F}, {0.5F}, {0.25F}, {last}},
                   masked ? SF_FORMAT_WAVEX | SF_FORMAT_FLOAT : float_wav);
        const auto result = shelf.loader.load(paths, layout_named(layout), default_rate);
        REQUIRE(result.design);
        CHECK(result.design->crossfeeds.size() == crossfeeds);
        CHECK(result.design->channels[1].taps == Signal{crossfeeds > 0 ? last : 0.5F});
    }
}

TEST_CASE("no file and a flat one cost nothing, and one for other speakers is an error") {
    Shelf shelf;
    CHECK(shelf.loader.load({}, layout_named("5.1"), default_rate).design == nullptr);
    shelf.write("flat.txt", "Filter 1: OFF PK Fc 100 Hz Gain 3 dB Q 1");
    shelf.level_db("flat.txt");
    CHECK(shelf.result.design == nullptr);
    CHECK(shelf.result.problem == "");
    shelf.write("tops.txt", "Channel: TFL\nPreamp: -3 dB");
    shelf.level_db("tops.txt");
    CHECK(shelf.result.problem.find("leave nothing for 5.1") != std::string::npos);
}

TEST_CASE("a stereo impulse response gives each side its own") {
    Shelf shelf;
    save_sound(shelf.path("eq.wav"), {{0.5F}, {0.25F}}, float_wav, default_rate);
    shelf.level_db("eq.wav");
    REQUIRE(shelf.result.design);
    const auto& channels = shelf.result.design->channels;
    CHECK(channels[0].taps == Signal{0.5F});
    CHECK(channels[1].taps == Signal{0.25F});
    CHECK(channels[4].taps == Signal{0.5F});
    CHECK(channels[5].taps == Signal{0.25F});
}

}  // namespace upmix::test
