// The control commands with no daemon. tests/live has them with one.

#include <doctest/doctest.h>

#include <algorithm>

#include "cli/control/meter_picture.hpp"
#include "cli/control/status.hpp"
#include "dsp/layout.hpp"
#include "tests/cli/workshop.hpp"

namespace upmix::test {
namespace {

/// `upmix`, cut off from the user's own daemon.
const std::string lone_upmix = "DBUS_SESSION_BUS_ADDRESS=unix:path=$PWD/no-bus upmix ";

DaemonStatus playing_on(const Layout& layout, double db) {
    DaemonStatus status;
    status.state = "playing";
    status.layout = layout.name;
    for (const Placement& channel : layout.channels) {
        status.output_levels.push_back({std::string(info(channel.speaker).label), db});
    }
    return status;
}

struct ScreenPosition {
    int column = -1;
    int row = -1;
};

ScreenPosition position_of(const std::vector<std::string>& lines, const std::string& text) {
    for (int row = 0; row < std::ssize(lines); ++row) {
        if (const std::size_t column = lines[row].find(text); column != std::string::npos) {
            return {static_cast<int>(column), row};
        }
    }
    return {};
}

long count_on_screen(const std::vector<std::string>& lines, char wanted) {
    long count = 0;
    for (const std::string& line : lines) {
        count += std::ranges::count(line, wanted);
    }
    return count;
}

}  // namespace

TEST_CASE("commands that need the daemon fail without it, after checking their arguments") {
    const Workshop shop;
    for (const char* command :
         {"status", "meter", "get bypass", "set bypass=on", "unset", "preset film", "reload"}) {
        shop.check_refusal(lone_upmix + command, 1, "upmixd");
    }
    shop.check_refusal(lone_upmix + "get bypas", 2, R"(did you mean "bypass"?)");
    shop.check_refusal(lone_upmix + "set --save mono.width=2", 2, "out of range (0 to 1)");
    shop.check_refusal(lone_upmix + "preset mine --save", 2, "--save");
}

TEST_CASE("set --save, list, preset and check work without the daemon") {
    const Workshop shop;
    CHECK(shop.shell(lone_upmix + "check").ends_with("so the defaults apply\n"));
    shop.write(".config/upmixd/presets/mine.conf", "bass.crossover_hz = 111");
    shop.shell(lone_upmix + "set --save preset=mine headphones.file=ears.sofa");
    CHECK(shop.shell(lone_upmix + "check --print | sed s,$PWD,,") ==
          "preset = \"mine\";\nheadphones.file = \"/ears.sofa\";\n");
    CHECK(shop.attempt(lone_upmix + "list").out.find(" 111 ") != std::string::npos);
    CHECK(shop.shell(lone_upmix + "preset --names").ends_with("\nmine\n"));
}

TEST_CASE("check starts its message with the file and the line") {
    const Workshop shop;
    shop.write("my.conf", "\nlatency = lwo;\n");
    const CommandResult result = shop.attempt(lone_upmix + "check my.conf");
    CHECK(result.status == 1);
    CHECK(result.err.starts_with("my.conf:2: latency: "));
    shop.check_refusal(lone_upmix + "check none.conf", 1, "none.conf: cannot read");
}

TEST_CASE("status --json is valid whatever a name holds") {
    const Workshop shop;
    DaemonStatus status = playing_on(layout_named("2.0"), -6);
    status.target = "a \"b\" \\ \n é";
    shop.write("status.json", cli::status_json(status));
    CHECK(shop.shell("jq -j '.target, .output_levels_db.FR == -6' status.json") ==
          status.target + "true");
}

TEST_CASE("the meter shows every speaker of every layout whole, and fits any terminal") {
    for (const Layout& layout : all_layouts()) {
        for (const int columns : {cli::meter_columns, 40}) {
            CAPTURE(std::string(layout.name));
            const DaemonStatus status = playing_on(layout, 0);
            const auto lines = cli::draw_meter(status, {}, columns);
            for (const ChannelLevel& level : status.output_levels) {
                CHECK(position_of(lines, level.label + ' ').row > 0);
            }
            const bool listed = layout.count(Zone::top) > 0 || layout.has(Speaker::rear_centre);
            const long bar = columns == 40 || listed ? columns - 12 : 12;
            CHECK(count_on_screen(lines, '#') == bar * std::ssize(layout.channels));
        }
    }
    CHECK(cli::draw_meter(playing_on(layout_named("7.1"), 0), {}, 3, 1) ==
          std::vector<std::string>{"pla"});
}

TEST_CASE("the meter puts speakers where they stand, and draws only those that sound") {
    DaemonStatus status = playing_on(layout_named("5.1"), silence_db);
    const auto silent = cli::draw_meter(status, {});
    CHECK(count_on_screen(silent, '#') + count_on_screen(silent, '*') == 0);

    status.output_levels[4].db = -30;
    const auto lines = cli::draw_meter(status, {});
    const ScreenPosition listener = position_of(lines, "(/\\)");
    CHECK(position_of(lines, "FL").column < listener.column);
    CHECK(position_of(lines, "FR").column > listener.column);
    CHECK(position_of(lines, "FC").row < listener.row);
    CHECK(position_of(lines, "RL").row > listener.row);
    CHECK(position_of(lines, "######------").column == position_of(lines, "RL").column);
    CHECK(position_of(lines, "*").column < listener.column);
    CHECK(count_on_screen(lines, '*') > 0);
}

}  // namespace upmix::test
