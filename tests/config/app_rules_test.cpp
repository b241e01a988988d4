#include "config/app_rules.hpp"

#include <algorithm>
#include <random>

#include "base/text.hpp"
#include "config/save.hpp"
#include "tests/config/support.hpp"

namespace upmix {
namespace {

using namespace test;

AppRules rules_in(const std::string& text) {
    const ConfigFolder folder;
    folder.write("upmixd.conf", text);
    return folder.load().resolve_apps();
}

}  // namespace

TEST_CASE("a rule matches a name or a program, and a role in either server's words") {
    const AppRules rules = rules_in(R"(apps = (
        { name = "mpv"; preset = "film"; },
        { name = "Spotify*"; preset = "music"; surround.gain_db = -3; },
        { role = "game"; plain = true; },
        { name = "vlc"; role = "video"; preset = "night"; });)");
    CHECK(rules.sound_of({"MPV"}).preset == "film");
    CHECK(rules.sound_of({"A Player", "mpv"}).parameters.surround.delay_ms == 20);
    CHECK(rules.sound_of({"spotify-client"}).parameters.surround.gain_db == -3);
    CHECK(rules.sound_of({"x", "", canonical_role("Game")}).parameters.plain);
    CHECK(rules.sound_of({"vlc", "", canonical_role("Movie")}).preset == "night");
    CHECK(rules.sound_of({"vlc", "", "music"}).origin == AppSound::Origin::general);
}

TEST_CASE("an app's preset replaces the general one, and the listener's settings stay") {
    const ConfigFolder folder;
    std::filesystem::create_directory(folder.path("presets"));
    folder.write("presets/loud.conf", "output.gain_db = 6; centre.width = 1;\n");
    folder.write("upmixd.conf", R"(preset = karaoke; output.gain_db = -20; centre.width = 0.2;
        height.gain_db = -4;
        apps = ({ name = a; preset = loud; }, { name = b; centre.gain_db = 2; });)");
    Configuration configuration = folder.load();
    const Parameters a = configuration.resolve_apps().sound_of({"a"}).parameters;
    CHECK(a.voice.gain_db == 0);
    CHECK(a.centre.width == 1);
    CHECK(a.height.gain_db == -4);
    CHECK(a.output.gain_db == -20);
    CHECK(configuration.resolve_apps().sound_of({"b"}).parameters.voice.gain_db == -60);
    configuration.set(assign({"plain=true"}));
    CHECK(configuration.resolve_apps().sound_of({"a"}).parameters.plain);
}

TEST_CASE("calls, screen readers and alerts are plain unless a rule says otherwise") {
    const AppRules rules = rules_in(R"(preset = karaoke; dynamics.range_db = 20;
        apps = ({ name = mumble; centre.gain_db = 3; });)");
    for (const AppIdentity& app : {AppIdentity{"x", "", canonical_role("phone")},
                                   {"x", "", canonical_role("Communication")},
                                   {"x", "", canonical_role("event")},
                                   {"x", "", canonical_role("a11y")},
                                   {"WEBRTC VoiceEngine"},
                                   {"Chromium", "Discord"},
                                   {"speech-dispatcher-espeak-ng"}}) {
        const AppSound sound = rules.sound_of(app);
        CHECK(sound.origin == AppSound::Origin::call);
        CHECK(sound.parameters.plain);
    }
    CHECK(rules.sound_of({"Firefox", "firefox"}).origin == AppSound::Origin::general);
    Parameters expected;
    expected.centre.gain_db = 3;
    CHECK(rules.sound_of({"Mumble"}).parameters == expected);
}

TEST_CASE("what cannot hold for one app is refused with the reason") {
    const auto refusal = [](const std::string& section) {
        return error_of([&] { return parse_config("\napps = (" + section + ");", "f"); });
    };
    for (const Setting& setting : all_settings()) {
        const std::string error = refusal("{ name = a; " + setting.key + " = " +
                                          to_literal(setting.default_value()) + "; }");
        CHECK(error.starts_with(concerns_source(setting)
                                    ? "no error"
                                    : "f:2: " + setting.key + " concerns the speakers"));
    }
    CHECK(refusal("{ preset = film; }").starts_with("f:2: this app has neither"));
    CHECK(refusal(R"({ name = ""; role = game; })").starts_with("f:2: name takes one text"));
    CHECK(refusal("{ role = gmae; }").ends_with(R"(did you mean "game"?)"));
    CHECK(error_of([] { return parse_preset("apps = ();", "f"); }).starts_with("f:1: apps belong"));
    CHECK(error_of([] {
              return rules_in("apps = ({ name = a; preset = flim; });");
          }).find(":1: preset") != std::string::npos);
}

TEST_CASE("the plainest form of a file keeps its apps") {
    const ConfigFile file = parse_config(
        R"(apps = ({ name = "a\"b"; role = phone; mono.width = 1; }, { role = game; });)", "f");
    CHECK(parse_config(file.text(), "f").apps == file.apps);
}

TEST_CASE("every app that a pattern matches has its fixed part") {
    std::mt19937 random(1);
    const auto word = [&](std::string_view letters) {
        std::string text(1 + random() % 4, ' ');
        std::ranges::generate(text, [&] { return letters[random() % letters.size()]; });
        return text;
    };
    for (int trial = 0; trial < 20'000; ++trial) {
        const std::string pattern = word("aB*?[]\\");
        const std::string name = word("Ab[]*");
        if (app_matches(pattern, {name})) {
            REQUIRE(lower_case(name).find(fixed_part_of(pattern)) != std::string::npos);
        }
    }
}

TEST_CASE("an app's preset is saved and cleared, and all else in the file stays") {
    const ConfigFolder folder;
    const auto preset_of = [&](const AppIdentity& app) {
        return folder.load().resolve_apps().sound_of(app).preset;
    };
    for (const std::string before :
         {"# mine\n", "apps = (\n  { name = \"*\"; preset = music; }  # all\n);\n",
          "apps = ({ name = MPV; mono.width = 1; }, { name = b; preset = night; });\n"}) {
        folder.write("upmixd.conf", before);
        for (const AppIdentity& app : {AppIdentity{"mpv"}, {"PipeWire ALSA [a\"play]"}}) {
            for (const char* preset : {"film", "party"}) {
                save_app_preset(app, preset, folder.paths());
                CHECK(preset_of(app) == preset);
            }
            save_app_preset(app, "", folder.paths());
            CHECK(folder.read("upmixd.conf") == before);
        }
    }

    const AppIdentity tool{"Radio", "python3"};
    folder.write("upmixd.conf", "apps = ({ name = python3; preset = night; });\n");
    save_app_preset(tool, "film", folder.paths());
    CHECK(preset_of({"Other", "python3"}) == "night");
    for (const char* left : {"night", ""}) {
        save_app_preset(tool, "", folder.paths());
        CHECK(preset_of(tool) == left);
    }

    const AppIdentity game{"quake", "", "game"};
    folder.write("upmixd.conf",
                 "apps = ({ name = quake; preset = night; },\n"
                 "        { role = game; preset = music; plain = true; });\n");
    save_app_preset(game, "film", folder.paths());
    CHECK(preset_of(game) == "film");
    CHECK_FALSE(folder.load().resolve_apps().sound_of(game).parameters.plain);
    save_app_preset(game, "", folder.paths());
    const std::string kept = folder.read("upmixd.conf");
    CHECK(error_of([&] {
              return save_app_preset(game, "", folder.paths());
          }).find(R"(from the rule for "game")") != std::string::npos);
    CHECK_THROWS_AS(save_app_preset(game, "flim", folder.paths()), InputError);
    CHECK_THROWS_AS(save_app_preset({""}, "film", folder.paths()), InputError);
    CHECK(folder.read("upmixd.conf") == kept);
}

}  // namespace upmix
