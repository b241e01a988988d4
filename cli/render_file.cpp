#include "cli/render_file.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "dsp/stretch/tempo_and_pitch.hpp"
#include "media/file_error.hpp"
#include "media/reader.hpp"
#include "media/writer.hpp"

namespace upmix::cli {
namespace {

// Enough to make system calls rare, and few enough to leave the DSP's state in the cache. As it is
// no power of two, the channels of a block fall in different cache sets.
constexpr std::size_t render_block_frames = 4096 + 16;

media::AudioDescription describe_output(media::AudioReader& reader, const media::Encoding& encoding,
                                        const OfflineEngine& engine) {
    const media::StreamInfo& input = reader.info();
    media::AudioDescription audio{encoding.rate_for(reader.sample_rate()), &engine.output(),
                                  input.floats, about_the_work(input.tags), std::nullopt};
    if (input.frames_at_most && audio.sample_rate == reader.sample_rate()) {
        audio.frames = frames_at_tempo(*input.frames_at_most, engine.tempo());
    }
    for (media::Chapter& chapter : audio.tags.chapters) {
        chapter.start_s /= engine.tempo();
        chapter.end_s /= engine.tempo();
    }
    if (encoding.container->holds == media::Container::Holds::film) {
        audio.film = reader.film();
    }
    if (audio.film && engine.tempo() != 1) {
        throw media::FileError(reader.name(),
                               "--tempo would put its audio out of sync with its video");
    }
    return audio;
}

}  // namespace

void refuse_file_in_use(const RenderSetup& setup, const std::string& output) {
    std::vector<FileInUse> files = setup.engine.files_in_use();
    files.insert(files.end(), setup.settings_files.begin(), setup.settings_files.end());
    for (const FileInUse& file : files) {
        std::error_code missing;
        if (std::filesystem::is_regular_file(file.path, missing) &&
            std::filesystem::equivalent(file.path, output == "-" ? "/dev/stdout" : output,
                                        missing)) {
            throw media::FileError(
                output == "-" ? "standard output" : output,
                fmt::format("it is {} too; choose another name for the output", file.role));
        }
    }
}

std::vector<std::string> render_file(const RenderSetup& setup, const std::string& input,
                                     const std::string& output, const RenderProgress& progress) {
    OfflineEngine& engine = setup.engine;
    const media::Encoding encoding = choose_encoding(output, setup.codec, engine.output());
    media::AudioReader reader(input, setup.track);
    const media::AudioDescription audio = describe_output(reader, encoding, engine);
    engine.prepare(audio.sample_rate);

    refuse_file_in_use(setup, output);
    media::OutputFile file(output, reader.descriptor());
    const auto writer = make_writer(file, encoding, audio, reader.warnings());
    Block block(engine.output().size(), render_block_frames);
    do {
        const auto part =
            engine.process(reader, reader.layout(), reader.sample_rate(), audio.sample_rate);
        while (const std::size_t frames = part->read(block)) {
            writer->write(block, frames);
            progress(reader.seconds_read(), reader.info().likely_seconds);
        }
    } while (reader.next_part());
    writer->finish();
    file.commit();

    std::vector<std::string> lines = reader.warnings().lines();
    for (std::string& line : lines) {
        line = fmt::format("upmix: warning: {}: {}", printable(reader.name()), line);
    }
    for (const std::string& warning : engine.take_warnings()) {
        lines.push_back("upmix: warning: " + warning);
    }
    return lines;
}

}  // namespace upmix::cli
