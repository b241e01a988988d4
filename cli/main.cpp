// The command line of `upmix`. Each command is a plain function of an options struct, in its own
// file; this is the only file that knows the parser.

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <exception>
#include <memory>
#include <string>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "cli/calibration/calibrate.hpp"
#include "cli/control/check.hpp"
#include "cli/control/get.hpp"
#include "cli/control/list.hpp"
#include "cli/control/meter.hpp"
#include "cli/control/preset.hpp"
#include "cli/control/reload.hpp"
#include "cli/control/set.hpp"
#include "cli/control/status.hpp"
#include "cli/eq/eq.hpp"
#include "cli/exit_status.hpp"
#include "cli/render.hpp"
#include "cli/routing/default_sink.hpp"
#include "cli/routing/route.hpp"
#include "cli/routing/speaker_test.hpp"
#include "cli/setup/doctor.hpp"
#include "cli/setup/setup.hpp"
#include "cli/setup/virtual_surround.hpp"
#include "cli/setup/watch.hpp"
#include "cli/tracking/track.hpp"

namespace upmix::cli {
namespace {

/// The commands, and the exit status of the one that ran.
class CommandTable {
public:
    /// A command's parser, and the options that the parser fills in.
    template <typename Options>
    struct Entry {
        CLI::App& parser;
        Options& options;
    };

    explicit CommandTable(CLI::App& app) : app_(app) {}

    template <typename Options>
    Entry<Options> add(const std::string& name, const std::string& help,
                       int (*command)(const Options&)) {
        return add(app_, name, help, command);
    }

    /// Adds a command that only gathers others, which are then added to it.
    CLI::App& add_group(const std::string& name, const std::string& help) {
        return *app_.add_subcommand(name, help)->require_subcommand(1);
    }

    template <typename Options>
    Entry<Options> add(CLI::App& group, const std::string& name, const std::string& help,
                       int (*command)(const Options&)) {
        const auto options = std::make_shared<Options>();
        CLI::App* parser = group.add_subcommand(name, help);
        parser->callback([this, command, options] { status_ = command(*options); });
        return {*parser, *options};
    }

    /// Adds a command that has no options.
    void add(const std::string& name, const std::string& help, int (*command)()) {
        app_.add_subcommand(name, help)->callback([this, command] { status_ = command(); });
    }

    [[nodiscard]] int status() const noexcept { return status_; }

private:
    CLI::App& app_;
    int status_ = exit_done;
};

void add_render(CommandTable& table) {
    auto [parser, options] =
        table.add("render", "Upmix a file, a film, a folder or a pipe", render);
    parser.add_option("IN", options.input, "An audio file, a film, a folder, or - for a pipe")
        ->required();
    parser
        .add_option("OUT", options.output,
                    "A file in the format of its name, a folder, or - for a WAV pipe")
        ->required();
    parser.add_option("--set", options.assignments, "Change a setting; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    parser.add_option("--preset", options.preset, "Start from this preset")->type_name("NAME");
    parser.add_option("--config", options.config, "Read this config file; otherwise none is read")
        ->type_name("FILE");
    parser
        .add_option(
            "--layout", options.layout,
            "The output's speakers, headphones, or virtual for two speakers; 5.1 by default")
        ->type_name("LAYOUT");
    parser.add_option("--tempo", options.tempo, "Play this many times as fast, from 0.25 to 4")
        ->type_name("X");
    parser.add_option("--pitch", options.pitch_semitones, "Transpose, from -24 to 24")
        ->type_name("SEMITONES");
    parser.add_option("--track", options.track, "The audio track: a number from 1, or a language")
        ->type_name("TRACK");
    parser.add_option("--codec", options.codec, "The encoding, such as flac, eac3, aac or opus")
        ->type_name("CODEC");
    parser.add_option("--jobs", options.jobs, "Files of a folder at a time; one a core by default")
        ->type_name("N");
    parser.add_flag("--json", options.json, "Print the progress as lines of JSON");
}

void add_setup(CommandTable& table) {
    auto [parser, options] = table.add("setup", "Send every app through the upmixer", setup);
    parser.add_flag("--yes", options.yes, "Ask nothing, and take the likeliest answers");
    auto* undo = parser.add_flag("--undo", options.undo, "Put back what setup changed");
    parser.add_option("--virtual", options.virtual_answer, "Virtual surround on this device")
        ->type_name("WHERE")
        ->check(CLI::IsMember(virtual_answers()))
        ->excludes(undo);
}

void add_doctor(CommandTable& table) {
    auto [parser, options] =
        table.add("doctor", "Find what is wrong, and say how to mend it", doctor);
    parser.add_flag("--json", options.json, "Print it as JSON");
}

void add_status(CommandTable& table) {
    auto [parser, options] = table.add("status", "Show what the daemon is doing", status);
    parser.add_flag("--json", options.json, "Print it as JSON");
}

void add_meter(CommandTable& table) {
    auto [parser, options] = table.add("meter", "Watch the speakers' levels; q ends it", meter);
    parser.add_flag("--once", options.once, "Print one frame, as into a pipe");
}

void add_get(CommandTable& table) {
    auto [parser, options] = table.add("get", "Print a setting's value", get);
    parser.add_option("KEY", options.key, "A key from `upmix list`")->required();
}

void add_set(CommandTable& table) {
    auto [parser, options] = table.add("set", "Change settings while the audio plays", set);
    parser.add_option("SETTING", options.assignments, "All are changed, or none")
        ->type_name("KEY=VALUE")
        ->required();
    parser.add_flag("--save", options.save, "Write them to the config file too");
}

void add_unset(CommandTable& table) {
    auto [parser, options] = table.add("unset", "Take back changes that were not saved", unset);
    parser.add_option("KEY", options.keys, "The settings to take back; all by default");
    parser.add_flag("--save", options.save, "Take them out of the config file too");
}

void add_preset(CommandTable& table) {
    auto [parser, options] = table.add("preset", "List presets, switch to one or save one", preset);
    CLI::Option* name = parser.add_option("NAME", options.name, "The preset to switch to");
    CLI::Option* save =
        parser.add_option("--save", options.save_as, "Save the present settings as a preset")
            ->type_name("NAME")
            ->excludes(name);
    parser.add_flag("--names", options.names_only, "List the bare names")->excludes(name, save);
}

void add_check(CommandTable& table) {
    auto [parser, options] = table.add("check", "Look for mistakes in a config file", check);
    parser.add_option("FILE", options.file, "A config file or a preset; the daemon's by default");
    parser.add_flag("--print", options.print, "Print the settings as they were understood");
}

void add_default(CommandTable& table) {
    auto [parser, options] = table.add("default", "Make upmix the default sink", default_sink);
    auto* undo = parser.add_flag("--undo", options.undo, "Go back to the previous default");
    parser
        .add_option_function<std::string>(
            "--device", [&device = options.device](const std::string& name) { device = name; },
            "Play on this device instead, as if chosen in the desktop")
        ->type_name("SINK")
        ->excludes(undo);
}

void add_route(CommandTable& table) {
    auto [parser, options] =
        table.add("route", "List apps, move one in or out, or give it a preset", route);
    CLI::Option* app = parser.add_option("APP", options.app, "A name or an id from the list");
    parser.add_option("WAY", options.direction, "Into the upmixer, the default, or out of it")
        ->check(CLI::IsMember({"in", "out"}));
    CLI::Option* preset =
        parser.add_option("--preset", options.preset, "Give the app this preset, and save that")
            ->type_name("NAME")
            ->needs(app);
    parser
        .add_flag("--no-preset", options.no_preset, "Let the app follow the general preset again")
        ->needs(app)
        ->excludes(preset);
}

void add_test(CommandTable& table) {
    auto [parser, options] = table.add("test", "Play noise on each speaker in turn", speaker_test);
    parser.add_option("SPEAKER", options.speakers, "Labels such as FL or LFE; all by default");
    parser.add_option("--seconds", options.seconds, "For each speaker, from 0.2 to 10")
        ->type_name("SECONDS");
}

void add_calibrate(CommandTable& table) {
    auto [parser, options] =
        table.add("calibrate", "Measure the speakers and the room with a microphone", calibrate);
    parser.add_option("--microphone", options.microphone, "A source's name; the default if absent")
        ->type_name("NAME");
    parser.add_option("--microphone-file", options.microphone_file, "Its calibration file")
        ->type_name("FILE");
    parser
        .add_option("--level", options.level_db,
                    "The sweeps' peak, from -60 to -12; -24 by default")
        ->type_name("DB");
    parser
        .add_option("--seconds", options.seconds, "For each sweep, from 0.5 to 10; 1.5 by default")
        ->type_name("SECONDS");
    parser
        .add_option("--nearest", options.nearest_m, "The nearest speaker's distance; 2 by default")
        ->type_name("METRES");
    CLI::Option* save = parser.add_flag("--save", options.save, "Save the result for this device");
    parser.add_flag("--ask", options.ask, "Save it if standard input then says yes")
        ->excludes(save);
    parser.add_flag("--json", options.json, "Print the progress and the result as lines of JSON");
}

void add_eq(CommandTable& table) {
    CLI::App& group = table.add_group("eq", "Find and download a correction for your headphones");
    auto search = table.add(group, "search", "List the models in AutoEq's results", eq_search);
    search.parser.add_option("WORDS", search.options.words, "Of the model's name")->required();
    search.parser.add_flag("--json", search.options.json, "Print them as JSON");

    auto [parser, options] = table.add(group, "get", "Save a correction for one device", eq_get);
    parser.add_option("MODEL", options.words, "A name, or an id from the search")->required();
    parser.add_option("--device", options.device, "A sink's name; the one that plays by default")
        ->type_name("NODE");
    parser.add_flag("--json", options.json, "Print the result as JSON");
}

void add_track(CommandTable& table) {
    auto [parser, options] =
        table.add("track", "Hold the virtual speakers still as the head turns", track);
    parser.add_option("--listen", options.address, "For OpenTrack's packets; 127.0.0.1 by default")
        ->type_name("ADDRESS");
    parser.add_option("--port", options.port, "Their UDP port; 4242 by default")->type_name("PORT");
}

void add_commands(CommandTable& table) {
    add_setup(table);
    add_doctor(table);
    add_status(table);
    add_meter(table);
    table.add("watch", "Follow devices, apps and problems, as lines of JSON", watch);
    table.add("list", "List every setting, with its value and range", list);
    add_get(table);
    add_set(table);
    add_unset(table);
    add_preset(table);
    table.add("reload", "Make the daemon read its config file again", reload);
    add_check(table);
    add_default(table);
    add_route(table);
    add_test(table);
    add_calibrate(table);
    add_eq(table);
    add_track(table);
    add_render(table);
}

int run(int argc, char** argv) {
    CLI::App app("Upmixes stereo to surround: controls upmixd, and renders files.", "upmix");
    app.set_version_flag("--version", "upmix " UPMIX_VERSION);
    app.require_subcommand(0, 1);
    app.failure_message([](const CLI::App* /*app*/, const CLI::Error& error) {
        return printable(error.what()) + "\nRun with --help for more information.\n";
    });
    CommandTable table(app);
    add_commands(table);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? exit_done : exit_wrong_usage;
    }
    if (app.get_subcommands().empty()) {
        fmt::print(stderr, "{}", app.help());
        return exit_wrong_usage;
    }
    return table.status();
}

int report(const std::exception& error, int status) {
    std::fprintf(stderr, "upmix: %s\n", printable(error.what()).c_str());
    return status;
}

}  // namespace
}  // namespace upmix::cli

int main(int argc, char** argv) {
    using namespace upmix::cli;
    try {
        return run(argc, argv);
    } catch (const UsageError& error) {
        return report(error, exit_wrong_usage);
    } catch (const upmix::InputError& error) {
        const bool in_file = error.kind() == upmix::InputError::Kind::file;
        return report(error, in_file ? exit_failed : exit_wrong_usage);
    } catch (const std::exception& error) {
        return report(error, exit_failed);
    }
}
