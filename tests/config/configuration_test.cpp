#include "config/configuration.hpp"

#include <sys/stat.h>

#include "config/notes.hpp"
#include "tests/config/support.hpp"

namespace upmix::test {

TEST_CASE("each layer overrides those under it") {
    const ConfigFolder folder;
    folder.write("presets/p.conf", R"(output.gain_db = 1; centre.gain_db = 1; surround.gain_db = 1
                                      bass.gain_db = 1; transients.gain_db = 1)");
    folder.write("upmixd.conf", R"(
        devices = ({ name = "dac"; surround.gain_db = 3; bass.gain_db = 3; transients.gain_db = 3 })
        centre.gain_db = 2; surround.gain_db = 2; bass.gain_db = 2; transients.gain_db = 2
        preset = "p")");
    Configuration configuration = folder.load(assign({"bass.gain_db=4", "transients.gain_db=4"}));
    configuration.set(assign({"transients.gain_db=5"}));

    CHECK(differences({}, configuration.resolve("dac")) ==
          assign({"preset=p", "output.gain_db=1", "centre.gain_db=2", "surround.gain_db=3",
                  "bass.gain_db=4", "transients.gain_db=5"}));
    CHECK(configuration.resolve("other").parameters.surround.gain_db == 2);
    configuration.unset({});
    CHECK(configuration.resolve().parameters.transients.gain_db == 4);
}

TEST_CASE("a device brings its own preset, which cannot lead away from it") {
    const ConfigFolder folder;
    folder.write("presets/ears.conf", "output = { layout = headphones; target = elsewhere }");
    folder.write("upmixd.conf", R"(preset = film; devices = (
        { name = "bluez_*"; preset = ears; bass.mode = off },
        { name = "*.a2dp"; bass.mode = redirect }, ))");
    const Configuration configuration = folder.load();
    CHECK(differences({}, configuration.resolve("bluez_output.a2dp")) ==
          assign({"preset=ears", "output.layout=headphones", "bass.mode=redirect"}));
    CHECK(configuration.resolve("hdmi").preset == "film");
}

TEST_CASE("a broken file or a refused change leaves the settings alone") {
    const ConfigFolder folder;
    folder.write("upmixd.conf", "centre.gain_db = 3");
    Configuration configuration = folder.load();
    const Settings before = configuration.resolve();

    folder.write("upmixd.conf", "centre.gain_db = 4\npreset = flim");
    const std::string error = error_of([&] { configuration.reload(); });
    CHECK(error.starts_with(folder.file() + ":2: preset: \"flim\" is not one of auto, "));
    CHECK(error.ends_with("did you mean \"film\"?"));
    CHECK_THROWS_AS(configuration.set(assign({"bypass=true", "preset=none"})), InputError);
    CHECK(configuration.resolve() == before);
}

TEST_CASE("switching presets takes back only the changes that would hide the new one") {
    const ConfigFolder folder;
    folder.write("presets/p.conf", "centre.gain_db = 1");
    Configuration configuration = folder.load();
    configuration.set(assign({"centre.gain_db=5", "latency=low"}));
    configuration.switch_preset("p");
    const Settings switched = configuration.resolve();
    CHECK(differences({}, switched) == assign({"preset=p", "latency=low", "centre.gain_db=1"}));

    std::filesystem::remove(folder.path("presets/p.conf"));
    configuration.reload();
    CHECK(configuration.resolve() == switched);
}

TEST_CASE("a missing file is a fault only if it was asked for by name") {
    const ConfigFolder folder;
    CHECK(folder.load().resolve() == Settings{});
    CHECK(error_of([&] { Configuration(ConfigPaths::named(folder.file())).reload(); }) ==
          folder.file() + ": cannot read: No such file or directory");
}

TEST_CASE("a folder, an endless file or an idle pipe does not hang the reader") {
    const ConfigFolder folder;
    CHECK(error_of([&] { return read_file(folder.path(".")); }).ends_with("Is a directory"));
    CHECK(error_of([] { Configuration(ConfigPaths::named("/dev/zero")).reload(); }) ==
          "/dev/zero:1: the file is larger than 1 MiB");
    REQUIRE(mkfifo(folder.file().c_str(), 0600) == 0);
    CHECK(read_file(folder.file()).empty());
}

TEST_CASE("the user's file comes before the first of the system's") {
    const ConfigFolder folder;
    setenv("XDG_CONFIG_HOME", (folder.path("home")).c_str(), 1);
    setenv("XDG_CONFIG_DIRS", ("relative::" + folder.path("a") + ':' + folder.path("b")).c_str(),
           1);
    const ConfigPaths paths = ConfigPaths::standard();
    CHECK(paths.files.size() == 3);
    CHECK(paths.find_file().empty());
    for (const std::string place : {"b", "a", "home"}) {
        folder.write(place + "/upmixd/upmixd.conf", "");
        CHECK(paths.find_file() == folder.path(place + "/upmixd/upmixd.conf"));
    }
}

// The files in format_1/ and format_2/ stand for what users have on their disks. Never change them.
TEST_CASE("a config file and a preset of the first format still open") {
    Configuration configuration(
        ConfigPaths::named(UPMIX_SOURCE_FOLDER "/tests/config/format_1/upmixd.conf"));
    configuration.reload();
    const Settings room = configuration.resolve();
    CHECK(room.preset == "evening");
    CHECK(room.output_target == "alsa_output.hdmi-surround");
    CHECK(room.parameters.centre.gain_db == 2.5F);
    CHECK(room.parameters.surround.gain_db == -3);
    CHECK(room.parameters.bass.mode == BassMode::redirect);
    CHECK(room.parameters.speakers[index(Speaker::side_right)].distance_m == 2.5F);
    CHECK(configuration.resolve("bluez_output.1").output_layout == &layout_named("headphones"));
}

TEST_CASE("a config file and a preset of the second format open whole") {
    Configuration configuration(
        ConfigPaths::named(UPMIX_SOURCE_FOLDER "/tests/config/format_2/upmixd.conf"));
    configuration.reload();
    Settings wanted;
    apply_assignments(assign({"bass.mode=redirect", "input.layout=auto", "output.ceiling_db=-3",
                              "output.channel_map=FL,FR,RL,RR,FC,LFE", "headphones.auto=true",
                              "speakers.lfe.invert=true"}),
                      wanted);
    Settings on_headphones = wanted;
    apply_assignments(
        assign({"preset=Late news", "input.expand=true", "output.gain_db=-7", "voice.gain_db=17",
                "centre.width=0.3", "height.ambience=0.5", "dynamics.range_db=6",
                "headphones.room=living", "speakers.rl.distance_m=2.5"}),
        wanted);
    CHECK(configuration.resolve() == wanted);
    // It was saved from the `dialogue` of its day, and is as loud as that was.
    CHECK(master_gain_db(wanted.parameters) == -14);

    apply_assignments(
        assign({"preset=dialogue", "voice.gain_db=0", "voice.lead_db=15", "output.gain_db=-20"}),
        on_headphones);
    CHECK(configuration.resolve("bluez_output.1") == on_headphones);
}

TEST_CASE("the notes of the second format open whole") {
    setenv("XDG_STATE_HOME", UPMIX_SOURCE_FOLDER "/tests/config/format_2/state", 1);
    CHECK(read_notes("setup") == Notes{{"default", ""}, {"device", "speakers"}});
    CHECK(read_notes("setup-settings") == Notes{{"input.layout", "2.0"}});
    CHECK(read_notes("passed-over") == Notes{});

    Notes file = read_notes("setup-config").value_or(Notes{});
    CHECK(file["path"] == "/home/me/.config/upmixd/upmixd.conf");
    CHECK(file["before"].starts_with("file:# The study.\nbass = { mode = \"redirect\"; };\n"));
    CHECK(file["after"] == file["before"] + "input = {\n    layout = \"auto\";\n};\n");
    unsetenv("XDG_STATE_HOME");
}

}  // namespace upmix::test
