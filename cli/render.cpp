#include "cli/render.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <string_view>

#include "cli/audio/reader.hpp"
#include "cli/audio/writer.hpp"
#include "cli/exit_status.hpp"
#include "cli/progress_bar.hpp"
#include "config/configuration.hpp"
#include "config/text.hpp"
#include "dsp/upmixer.hpp"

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
    } catch (const ConfigError& error) {
        if (error.kind() == ConfigError::Kind::file) {
            throw;
        }
        throw UsageError(error.what());
    }
}

Format render_format(const AudioReader& reader, const Settings& settings) {
    Format format;
    format.sample_rate = reader.sample_rate();
    format.input = &reader.layout();
    format.output =
        settings.output_layout != nullptr ? settings.output_layout : &layout_named("5.1");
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

template <typename Pointer>
std::vector<Pointer> channel_pointers(Block& block) {
    std::vector<Pointer> pointers;
    for (std::size_t channel = 0; channel < block.channels(); ++channel) {
        pointers.push_back(block[channel].data());
    }
    return pointers;
}

// Takes the upmixer's latency off the front of its output, and pushes its end out with silence.
template <typename Source>
void upmix_all(const Source& read, const Format& format, Upmixer& upmixer, AudioWriter& writer) {
    Block in(format.input->size(), render_block_frames);
    Block out(format.output->size(), render_block_frames);
    const auto inputs = channel_pointers<const float*>(in);
    const auto outputs = channel_pointers<float*>(out);
    std::size_t to_skip = upmixer.latency();
    const auto process = [&](std::size_t frames) {
        upmixer.process(inputs, outputs, frames);
        const std::size_t skipped = std::min(frames, to_skip);
        to_skip -= skipped;
        if (skipped < frames) {
            writer.write(out, skipped, frames - skipped);
        }
    };
    while (const std::size_t frames = read(in)) {
        process(frames);
    }
    in.clear();
    for (std::size_t done = 0; done < upmixer.latency(); done += in.frames()) {
        process(std::min(in.frames(), upmixer.latency() - done));
    }
}

void warn_if_cut_short(const AudioReader& reader) {
    if (reader.frames_read() < reader.promised_frames().value_or(0)) {
        fmt::print(stderr,
                   "upmix: warning: {}: it is cut short or damaged; rendered {} of the {} frames "
                   "that its header promises\n",
                   reader.name(), reader.frames_read(), reader.promised_frames().value_or(0));
    }
}

}  // namespace

int render(const RenderOptions& options) {
    const Settings settings = render_settings(options);
    const WriterFactory make_writer = writer_for(options.output);
    AudioReader reader(options.input);
    const Format format = render_format(reader, settings);
    Upmixer upmixer(format, settings.parameters);

    OutputFile file(options.output, reader.descriptor());
    const auto writer = make_writer(file, {.sample_rate = format.sample_rate,
                                           .layout = format.output,
                                           .floats = reader.holds_floats(),
                                           .tags = about_the_work(reader.tags()),
                                           .frames = reader.frames_at_most()});
    {
        ProgressBar progress(format.sample_rate, reader.likely_frames());
        const auto read = [&](Block& block) {
            progress.update(reader.frames_read());
            return reader.read(block);
        };
        upmix_all(read, format, upmixer, *writer);
        writer->finish();
        file.commit();
    }
    warn_if_cut_short(reader);
    return exit_done;
}

}  // namespace upmix::cli
