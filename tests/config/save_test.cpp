#include "config/save.hpp"

#include <sys/resource.h>

#include <csignal>
#include <random>
#include <thread>

#include "tests/config/support.hpp"

namespace upmix::test {
namespace {

namespace fs = std::filesystem;

std::string after_saving(const std::string& bytes, const std::string& change,
                         std::string_view device = {}) {
    const ConfigFolder folder;
    folder.write("upmixd.conf", bytes);
    return read_file(save_settings(assign({change}), folder.paths(), device));
}

}  // namespace

TEST_CASE("saving changes only the text of that value") {
    CHECK(after_saving("# gain_db = 1\nCenter = { gain_db /* dB */ :  1.0 ; } // caf\xE9",
                       "centre.gain_db=-2.5") ==
          "# gain_db = 1\nCenter = { gain_db /* dB */ :  -2.5 ; } // caf\xE9");
    CHECK(after_saving("bass.mode=off # why\n", "bass.mode=send") == "bass.mode=\"send\" # why\n");
    CHECK(after_saving("centre.width = 0,5;", "centre.width=0.5") == "centre.width = 0.5;");
}

TEST_CASE("a new setting joins its group in the file's own style") {
    CHECK(after_saving("centre = { width = 1; };", "centre.impact=2") ==
          "centre = { width = 1; impact = 2; };");
    CHECK(after_saving("centre = {\r\n\twidth = 1; # a\r\n};\r\n", "centre.impact=2") ==
          "centre = {\r\n\twidth = 1; # a\r\n\timpact = 2;\r\n};\r\n");
    CHECK(after_saving("speakers = {}", "speakers.fl.invert=on") ==
          "speakers = { fl = { invert = true; }; }");
    CHECK(after_saving("# no newline", "centre.impact=2") ==
          "# no newline\ncentre = {\n    impact = 2;\n};\n");
}

TEST_CASE("erasing a setting takes its text, and the groups that it leaves blank") {
    const auto after_erasing = [](const std::string& bytes, const std::string& key) {
        const ConfigFolder folder;
        folder.write("upmixd.conf", bytes);
        return read_file(erase_settings(std::vector{key}, folder.paths(), "hdmi"));
    };
    for (const std::string start :
         {"", "# mine\r\nbypass = true;\r\n", "bass = { mode = off; };\n"}) {
        for (const std::string key : {"speakers.fl.trim_db", "bass.gain_db"}) {
            CHECK(after_erasing(after_saving(start, key + "=1"), key) == start);
        }
    }
    CHECK(after_erasing("Center = {\n  width = 1 # why\n};", "centre.width") ==
          "Center = {\n  # why\n};");
    CHECK(after_erasing("bypass=on", "bypass").empty());
    CHECK(after_erasing("bypass=on; devices=({name=\"hd*\"; bypass=off}, {name=usb; bypass=on})",
                        "bypass") == "devices=({name=\"hd*\"; }, {name=usb; bypass=on})");
}

TEST_CASE("what is saved for a headphone jack holds there alone, whichever was saved first") {
    const std::string jack = "laptop:headphones";
    for (const auto& order : {std::vector<std::string>{"laptop", jack}, {jack, "laptop"}}) {
        const ConfigFolder folder;
        std::string path;
        for (const std::string& device : order) {
            path = save_for_device(
                assign({device == jack ? "output.gain_db=-9" : "output.gain_db=-1"}),
                folder.paths(), device);
        }
        save_for_device(assign({"bypass=true"}), folder.paths(), "laptop");
        save_settings(assign({"output.gain_db=-6"}), folder.paths(), jack);
        const ConfigFile file = parse_config(read_file(path), path);
        CHECK(file.devices.size() == 2);
        CHECK(file.settings_for("laptop") == assign({"output.gain_db=-1", "bypass=true"}));
        CHECK(file.settings_for(jack) == assign({"bypass=true", "output.gain_db=-6"}));
        CHECK(file.sets_for_device("bypass", "laptop"));
        CHECK(file.sets_for_device("output.gain_db", jack));
        CHECK_FALSE(file.sets_for_device("bypass", jack));
    }
}

TEST_CASE("saving keeps the encoding") {
    CHECK(after_saving("\xFF\xFE" + as_utf16("# \xE9\r\n"), "bypass=true") ==
          "\xFF\xFE" + as_utf16("# \xE9\r\nbypass = true;\r\n"));
    CHECK(after_saving("\xEF\xBB\xBF", "bypass=true") ==
          "\xEF\xBB\xBF"
          "bypass = true;\n");
}

TEST_CASE("a value that the present device's section holds is saved there") {
    const std::string text = "bypass = no; devices = ({ name = \"a*\"; bypass = no; });";
    CHECK(after_saving(text, "bypass=true", "amp") ==
          "bypass = no; devices = ({ name = \"a*\"; bypass = true; });");
    CHECK(after_saving(text, "bypass=true", "dac") ==
          "bypass = true; devices = ({ name = \"a*\"; bypass = no; });");
}

TEST_CASE("any run of saved numbers reads back exactly, and keeps every comment") {
    const ConfigFolder folder;
    folder.write("upmixd.conf", "# 1\ncentre = { /* 2 */ }\nspeakers.fl = {\n # 3\n} # 4");
    std::mt19937 random(1);
    Settings expected;
    for (int save = 0; save < 20; ++save) {
        Assignments changes;
        while (changes.size() < 5) {
            const Setting& setting = all_settings()[random() % all_settings().size()];
            if (setting.type == SettingType::number) {
                changes.emplace_back(
                    setting.key, std::uniform_real_distribution(setting.min, setting.max)(random));
            }
        }
        apply_assignments(changes, expected);
        save_settings(changes, folder.paths());
        REQUIRE(folder.load().resolve() == expected);
    }
    for (const char* comment : {"# 1\n", "/* 2 */", " # 3\n", "} # 4\n"}) {
        CHECK(read_file(folder.file()).find(comment) != std::string::npos);
    }
}

TEST_CASE("saving keeps a symbolic link and the file's mode") {
    const ConfigFolder folder;
    fs::create_symlink("dotfiles/real.conf", folder.file());
    save_settings(assign({"bypass=false"}), folder.paths());
    const auto mode = fs::perms::owner_read | fs::perms::owner_write | fs::perms::group_write;
    fs::permissions(folder.file(), mode);

    save_settings(assign({"bypass=true"}), folder.paths());
    CHECK(fs::is_symlink(folder.file()));
    CHECK(read_file(folder.path("dotfiles/real.conf")) == "bypass = true;\n");
    CHECK(fs::status(folder.file()).permissions() == mode);
}

TEST_CASE("the user's first file starts as a copy of the system's") {
    const ConfigFolder folder;
    folder.write("system.conf", "latency = low; # ours\n");
    save_settings(assign({"bypass=true"}),
                  {{folder.path("new/user.conf"), folder.path("system.conf")}, {}});
    CHECK(read_file(folder.path("new/user.conf")) == "latency = low; # ours\nbypass = true;\n");
    CHECK(read_file(folder.path("system.conf")) == "latency = low; # ours\n");
}

TEST_CASE("a save that fails leaves the old file whole, and no other") {
    const ConfigFolder folder;
    std::string old = "# " + std::string(500, 'x') + "\n";
    Assignments changes = assign({"bypass=true"});
    rlimit normal{};
    getrlimit(RLIMIT_FSIZE, &normal);
    rlimit limit = normal;
    std::string cause;
    SUBCASE("the disk fills part of the way") {
        std::signal(SIGXFSZ, SIG_IGN);
        limit.rlim_cur = 100;
        cause = ": cannot save: File too large";
    }
    SUBCASE("the file has another fault") {
        old += "centre.width = 7\n";
        cause = ":2: centre.width";
    }
    SUBCASE("the preset does not exist") {
        changes = assign({"preset=none"});
        cause = ":2: preset";
    }
    SUBCASE("the file is too large to have been read to its end") {
        old.resize(2 * largest_text_file, ' ');
        cause = ":1: the file is larger";
    }
    folder.write("upmixd.conf", old);

    setrlimit(RLIMIT_FSIZE, &limit);
    const std::string error = error_of([&] { return save_settings(changes, folder.paths()); });
    setrlimit(RLIMIT_FSIZE, &normal);
    CHECK(error.starts_with(folder.file() + cause));
    CHECK(fs::file_size(folder.file()) == old.size());
    CHECK(old.starts_with(read_file(folder.file())));
    CHECK(folder.names().size() == 1);
}

TEST_CASE("what is saved for a device holds for it alone, whatever sections there were") {
    const std::string device = "card \"1\"";
    for (const char* text : {
             "",
             "centre.width = 0.5 # no line end",
             "devices = ();",
             "devices = ( { name = \"card*\"; bass.mode = \"off\" } # all\r\n);\r\n",
             "devices = ({ name = \"card \\\"1\\\"\"; bass = { mode = \"off\"; }; });",
             "devices = ({ name = \"card \\\"1\\\"\"; }, { name = \"*\"; bass.mode = \"off\"; });",
         }) {
        CAPTURE(text);
        const ConfigFolder folder;
        folder.write("upmixd.conf", text);
        const Configuration before = folder.load();
        const Assignments changes = assign({"bass.mode=redirect", "speakers.fl.trim_db=-2"});
        save_for_device(changes, folder.paths(), device);
        CHECK(differences(before.resolve(device), folder.load().resolve(device)) == changes);
        CHECK(folder.load().resolve("card 2") == before.resolve("card 2"));
        const std::string once = read_file(folder.file());
        save_for_device(changes, folder.paths(), device);
        CHECK(read_file(folder.file()) == once);
    }
}

TEST_CASE("saves at the same time lose nothing") {
    const ConfigFolder folder;
    const Assignments changes =
        assign({"bypass=true", "latency=low", "centre.width=1", "bass.mode=off", "mono.width=1"});
    {
        std::vector<std::jthread> savers;
        for (const Assignment& change : changes) {
            savers.emplace_back([&] { save_settings({change}, folder.paths()); });
        }
    }
    CHECK(differences({}, folder.load().resolve()) == changes);
}

}  // namespace upmix::test
