#include "cli/render.hpp"

#include <fmt/format.h>

#include <csignal>
#include <cstdio>
#include <filesystem>
#include <string_view>

#include "base/atomic_file.hpp"
#include "cli/exit_status.hpp"
#include "cli/progress_bar.hpp"
#include "cli/render_tree.hpp"
#include "config/configuration.hpp"
#include "dsp/stretch/tempo_and_pitch.hpp"
#include "media/muted_stderr.hpp"
#include "media/warnings.hpp"

namespace upmix::cli {
namespace {

ConfigPaths config_paths(const RenderOptions& options) {
    return options.config ? ConfigPaths::named(*options.config) : ConfigPaths::presets_only();
}

std::vector<FileInUse> settings_files(const ConfigPaths& paths, const Settings& settings) {
    return {{paths.find_file(), "the config file"},
            {find_users_preset(settings.preset, paths), "the preset"}};
}

Settings render_settings(const RenderOptions& options) {
    try {
        Assignments command_line;
        if (options.preset) {
            command_line.emplace_back("preset", *options.preset);
        }
        merge_assignments(parse_assignments(options.assignments), command_line);
        if (options.layout) {
            command_line.emplace_back("output.layout", *options.layout);
        }
        Configuration configuration(config_paths(options), command_line);
        configuration.reload();
        return configuration.resolve();
    } catch (const InputError& error) {
        if (error.kind() == InputError::Kind::file) {
            throw;
        }
        throw UsageError(error.what());
    }
}

void render_one(const RenderSetup& setup, const RenderOptions& options) {
    std::optional<ProgressBar> bar(std::in_place, setup.progress);
    const auto show = [&shown = *bar](double seconds, std::optional<double> total) {
        if (!shown.is_due()) {
            return;
        }
        const std::string done = media::clock_time(seconds);
        if (total && *total > 0) {
            shown.draw(seconds / *total, done + " / " + media::clock_time(*total));
        } else {
            shown.draw(std::nullopt, done + " rendered");
        }
    };
    const std::vector<std::string> warnings =
        render_file(setup, options.input, options.output, show);
    bar.reset();
    for (const std::string& warning : warnings) {
        fmt::print(stderr, "{}\n", warning);
    }
}

}  // namespace

int render(const RenderOptions& options) {
    check_range("--tempo", options.tempo, min_tempo, max_tempo);
    check_range("--pitch", options.pitch_semitones, -max_pitch_semitones, max_pitch_semitones);
    check_range("--jobs", options.jobs.value_or(1), 1, AtomicFile::most_drafts);
    if (options.json && options.output == "-") {
        throw UsageError("--json needs standard output, so OUT cannot be -");
    }
    const Settings settings = render_settings(options);
    OfflineEngine engine(settings, options.tempo, options.pitch_semitones);
    const RenderSetup setup{engine, options.track,
                            options.codec ? &media::codec_named(*options.codec) : nullptr,
                            options.json ? ProgressBar::Style::json : ProgressBar::Style::terminal,
                            settings_files(config_paths(options), settings)};

    media::MutedStderr::install();
    AtomicFile::remove_drafts_on_signals();
    std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
    std::error_code missing;
    if (options.input != "-" && std::filesystem::is_directory(options.input, missing)) {
        return render_tree(setup, options.input, options.output, options.jobs);
    }
    render_one(setup, options);
    return exit_done;
}

}  // namespace upmix::cli
