#include "cli/render.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <string_view>

#include "base/text.hpp"
#include "cli/audio/reader.hpp"
#include "cli/audio/writer.hpp"
#include "cli/exit_status.hpp"
#include "cli/progress_bar.hpp"
#include "config/configuration.hpp"
#include "dsp/stretch/tempo_and_pitch.hpp"
#include "engine/hrtf/load.hpp"
#include "engine/offline.hpp"

namespace upmix::cli {
namespace {

// Enough to make system calls rare, and few enough to leave the DSP's state in the cache. As it is
// no power of two, the channels of a block fall in different cache sets.
constexpr std::size_t render_block_frames = 4096 + 16;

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
        Configuration configuration(
            options.config ? ConfigPaths::named(*options.config) : ConfigPaths::presets_only(),
            command_line);
        configuration.reload();
        return configuration.resolve();
    } catch (const InputError& error) {
        if (error.kind() == InputError::Kind::file) {
            throw;
        }
        throw UsageError(error.what());
    }
}

Format render_format(const AudioReader& reader, const Settings& settings) {
    Format format;
    format.sample_rate = working_rate(reader.sample_rate());
    format.input = &reader.layout();
    format.output =
        settings.output_layout != nullptr ? settings.output_layout : &layout_named("5.1");
    if (format.output->binaural) {
        format.hrirs = load_hrirs(settings.headphones_file, format.sample_rate);
    }
    return format;
}

WriterFactory writer_for(const std::string& path) {
    constexpr std::array<std::string_view, 16> other_formats{
        ".aac", ".ac3", ".aif", ".aiff", ".au",  ".caf",  ".dts", ".eac3",
        ".m4a", ".mka", ".mp3", ".oga",  ".ogg", ".opus", ".w64", ".wv"};
    const std::string name = lower_case(path);
    if (std::ranges::any_of(other_formats, [&](auto suffix) { return name.ends_with(suffix); })) {
        throw UsageError(path + ": the output must be .wav or .flac; for another format, pipe - " +
                         "into an encoder");
    }
    return name.ends_with(".flac") ? make_flac_writer : make_wav_writer;
}

void check_range(std::string_view option, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
        throw UsageError(
            fmt::format("{} is {}; it must be from {} to {}", option, value, least, most));
    }
}

void copy_audio(AudioSource& source, AudioWriter& writer, const AudioReader& reader) {
    ProgressBar progress(reader.sample_rate(), reader.likely_frames());
    Block block(source.channels(), render_block_frames);
    while (const std::size_t frames = source.read(block)) {
        writer.write(block, frames);
        progress.update(reader.frames_read());
    }
    writer.finish();
}

void warn_if_cut_short(const AudioReader& reader) {
    if (reader.frames_read() < reader.promised_frames().value_or(0)) {
        fmt::print(stderr,
                   "upmix: warning: {}: it is cut short; rendered {} of the {} frames "
                   "that its header promises\n",
                   reader.name(), reader.frames_read(), reader.promised_frames().value_or(0));
    }
}

}  // namespace

int render(const RenderOptions& options) {
    check_range("--tempo", options.tempo, min_tempo, max_tempo);
    check_range("--pitch", options.pitch_semitones, -max_pitch_semitones, max_pitch_semitones);
    const Settings settings = render_settings(options);
    const WriterFactory make_writer = writer_for(options.output);

    AudioReader reader(options.input);
    const int rate = reader.sample_rate();
    std::unique_ptr<AudioSource> stretched;
    if (options.tempo != 1 || options.pitch_semitones != 0) {
        stretched =
            std::make_unique<TempoAndPitch>(reader, rate, options.tempo, options.pitch_semitones);
    }
    const Format format = render_format(reader, settings);
    const auto result = upmixed(stretched ? *stretched : reader, rate, format, settings.parameters);

    OutputFile file(options.output, reader.descriptor());
    AudioDescription audio{rate, format.output, reader.holds_floats(),
                           about_the_work(reader.tags()), std::nullopt};
    if (const auto frames = reader.frames_at_most()) {
        audio.frames = frames_at_tempo(*frames, options.tempo);
    }
    copy_audio(*result, *make_writer(file, audio), reader);
    file.commit();
    warn_if_cut_short(reader);
    return exit_done;
}

}  // namespace upmix::cli
