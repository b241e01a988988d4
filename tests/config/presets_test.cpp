#include "config/presets.hpp"

#include <algorithm>

#include "tests/config/support.hpp"

namespace upmix::test {

TEST_CASE("auto is the defaults, and every other built-in preset differs from all before it") {
    CHECK(Configuration({}, assign({"preset=auto"})).resolve() == Settings{});
    std::vector<Parameters> seen;
    for (const std::string& name : preset_names({})) {
        const Settings settings = Configuration({}, {{"preset", name}}).resolve();
        CHECK(std::ranges::count(seen, settings.parameters) == 0);
        seen.push_back(settings.parameters);
    }
    CHECK(seen.size() >= 5);
}

TEST_CASE("a saved preset brings back all but the choice of device") {
    const ConfigFolder folder;
    const Assignments changes =
        assign({"preset=film", "centre.width=0.3", "output.target=dac", "speakers.rl.trim_db=-1.5",
                "headphones.file=/a \"b\".wav"});
    Settings settings = folder.load(changes).resolve();
    CHECK(save_preset("Salle à manger", settings, folder.paths()) ==
          folder.path("presets/Salle à manger.conf"));
    CHECK(preset_names(folder.paths()).back() == "Salle à manger");

    settings.preset = "salle à MANGER";
    settings.output_target.clear();
    CHECK(folder.load({{"preset", settings.preset}}).resolve() == settings);
}

TEST_CASE("no preset takes the listener's attenuation, from whichever layer") {
    const ConfigFolder folder;
    folder.write("presets/loud.conf", "output.gain_db = 6");
    const Assignments quiet = assign({"output.gain_db=-30"});
    Configuration live = folder.load();
    live.set(quiet);
    std::vector<Configuration> all{live, folder.load(quiet)};
    for (const char* text :
         {"output.gain_db = -30", "devices = ({ name = dac; output.gain_db = -30 })"}) {
        folder.write("upmixd.conf", text);
        all.push_back(folder.load());
    }
    for (Configuration& configuration : all) {
        for (const std::string& name : preset_names(folder.paths())) {
            CAPTURE(name);
            configuration.switch_preset(name);
            CHECK(configuration.resolve("dac").parameters.output.gain_db == -30);
        }
    }
    for (const std::string& name : preset_names({})) {
        CHECK(Configuration({}, {{"preset", name}}).resolve().parameters.output.gain_db == 0);
    }
}

TEST_CASE("a saved preset leaves out the listener's level, and keeps that of the preset in use") {
    const ConfigFolder folder;
    folder.write("presets/soft.conf", "output.gain_db = -7");
    save_preset("a", folder.load(assign({"output.gain_db=-30", "latency=low"})).resolve(),
                folder.paths());
    CHECK(load_preset("a", folder.paths()) == assign({"latency=low"}));
    save_preset("soft", folder.load(assign({"output.gain_db=-30", "preset=soft"})).resolve(),
                folder.paths());
    CHECK(load_preset("soft", folder.paths()) == assign({"output.gain_db=-7"}));
}

TEST_CASE("a preset's name cannot reach outside its folder") {
    const ConfigFolder folder;
    folder.write("outside.conf", "bypass = true");
    folder.write("presets/inside.conf", "");
    for (const std::string& name : std::vector<std::string>{
             "../outside", folder.path("outside"), "..", "", ".hidden", std::string(300, 'x')}) {
        CAPTURE(name);
        CHECK_THROWS_AS(Assignment("preset", name), InputError);
        CHECK_THROWS_AS((void)load_preset(name, folder.paths()), InputError);
        CHECK_THROWS_AS(save_preset(name, {}, folder.paths()), InputError);
    }
    CHECK(read_file(folder.path("outside.conf")) == "bypass = true");
}

TEST_CASE("a user's file comes before a built-in preset, but saving never hides one") {
    const ConfigFolder folder;
    CHECK_THROWS_AS(save_preset("Film", {}, folder.paths()), InputError);
    folder.write("presets/film.conf", "bypass = true");
    CHECK(load_preset("film", folder.paths()) == assign({"bypass=true"}));
}

TEST_CASE("a fault in a preset is reported in the preset's own file") {
    const ConfigFolder folder;
    folder.write("upmixd.conf", "preset = loop");
    folder.write("presets/loop.conf", "\npreset = loop");
    CHECK(error_of([&] { return folder.load(); }) ==
          folder.path("presets/loop.conf") + ":2: a preset cannot name another preset");
}

TEST_CASE("a preset's name is limited in characters, not bytes") {
    std::string name;
    for (int count = 0; count < 64; ++count) {
        name += "音";
    }
    const ConfigFolder folder;
    static_cast<void>(save_preset(name, Settings{}, folder.paths()));
    CHECK(preset_names(folder.paths()).back() == name);
    CHECK(error_of([&] { return checked_preset_name(name + "a"); }).find("1 to 64 characters") !=
          std::string::npos);
}

}  // namespace upmix::test
