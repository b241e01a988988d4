#include "config/stored_settings.hpp"

#include <sys/stat.h>

#include "base/state_folder.hpp"
#include "config/last_good.hpp"
#include "tests/config/support.hpp"

namespace upmix::test {

TEST_CASE("a config file or a preset cut off at any byte is broken, doubted or as good as whole") {
    const FileTexts whole{{"upmixd.conf",
                           "preset = mine\noutput.gain_db = -30.5\nplain = false\n"
                           "devices = ({ name = dac; output.gain_db = -40 })\n"},
                          {"presets/mine.conf", "centre.gain_db = -12\nbass.gain_db = -10\n"}};
    const ConfigFolder folder;
    for (const auto& [name, text] : whole) {
        folder.write(name, text);
    }
    const Configuration before = folder.load();
    for (const auto& [name, text] : whole) {
        for (std::size_t size = 0; size <= text.size(); ++size) {
            const std::string start = text.substr(0, size);
            CAPTURE(start);
            folder.write(name, start);
            if (error_of([&] { return folder.load(); }) == "no error") {
                const Configuration now = folder.load();
                CHECK((may_be_half_saved(now.stored(), before.stored()) ||
                       now.resolve("dac") == before.resolve("dac")));
            }
        }
    }
}

TEST_CASE("a changed or added setting is not doubted, and a missing file is noticed") {
    const ConfigFolder folder;
    folder.write("upmixd.conf", "output.gain_db = -30;");
    const StoredSettings before = read_stored_settings(folder.paths());
    folder.write("upmixd.conf", "output.gain_db = -20; preset = film;");
    CHECK_FALSE(may_be_half_saved(read_stored_settings(folder.paths()), before));
    CHECK_FALSE(has_lost_a_file(before));
    std::filesystem::remove(folder.file());
    CHECK(has_lost_a_file(before));
}

TEST_CASE("a pipe in place of the config file or a preset is a fault, not an empty file") {
    const ConfigFolder folder;
    folder.write("presets/other.conf", "");
    for (const std::string name : {"upmixd.conf", "presets/mine.conf"}) {
        REQUIRE(mkfifo(folder.path(name).c_str(), 0600) == 0);
    }
    CHECK(error_of([&] { return folder.load(); }) ==
          folder.file() + ": cannot read: it is a pipe, not a file");
    CHECK_THROWS_AS((void)load_preset("mine", folder.paths()), InputError);
}

TEST_CASE("the last good copy holds the devices and the presets, for its own config file alone") {
    const ConfigFolder folder;
    setenv("XDG_STATE_HOME", folder.path("state").c_str(), 1);
    folder.write("presets/a \"b\".conf", "centre.gain_db = 2; output.eq = \"eq #1.txt\"");
    folder.write("upmixd.conf", R"(output = { gain_db = -30; channel_map = [FR, FL] }
        devices = ({ name = "dac*"; preset = "a \"b\""; output.gain_db = -40 }))");
    const Configuration good = folder.load();
    keep_last_good(good.stored(), folder.paths());
    std::filesystem::remove_all(folder.path("presets"));

    Configuration restored(folder.paths());
    restored.adopt(read_last_good(folder.paths()).value_or(StoredSettings{}));
    CHECK(restored.resolve() == good.resolve());
    CHECK(restored.resolve("dac") == good.resolve("dac"));
    CHECK(restored.resolve("dac").parameters.centre.gain_db == 2);
    CHECK_FALSE(read_last_good(ConfigPaths::named(folder.path("other.conf"))));

    SUBCASE("a blank config takes it away") {
        keep_last_good({}, folder.paths());
    }
    SUBCASE("it is erased") {
        erase_last_good_copies();
        CHECK_FALSE(std::filesystem::exists(last_good_folder()));
    }
    CHECK_FALSE(read_last_good(folder.paths()));
}

}  // namespace upmix::test
