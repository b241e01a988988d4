#include "media/writer.hpp"

#include "media/ffmpeg_module.hpp"
#include "media/file_error.hpp"
#include "media/tag_formats.hpp"

namespace upmix::media {
namespace {

/// FFmpeg writes one value for each tag, and only some names. This puts in the rest at the end.
class RetaggingWriter final : public AudioWriter {
public:
    RetaggingWriter(std::unique_ptr<AudioWriter> writer, OutputFile& file, Tags tags)
        : writer_(std::move(writer)), file_(file), tags_(std::move(tags)) {}

    void write(const Block& block, std::size_t frames) override { writer_->write(block, frames); }

    void finish() override {
        writer_->finish();
        if (!write_text_tags(file_.descriptor(), tags_)) {
            throw FileError::from_errno(file_.name());
        }
    }

private:
    std::unique_ptr<AudioWriter> writer_;
    OutputFile& file_;
    Tags tags_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_writer(OutputFile& file, const Encoding& encoding,
                                         const AudioDescription& audio, Warnings& warnings) {
    const Container& container = *encoding.container;
    if (container.muxer == nullptr) {
        return container.extension == ".flac" ? make_flac_writer(file, audio, warnings)
                                              : make_wav_writer(file, audio);
    }
    auto writer = ffmpeg_module(file.name()).make_writer(file, encoding, audio, warnings);
    if (container.holds != Container::Holds::tagged_audio || !file.is_draft() ||
        audio.tags.text.empty()) {
        return writer;
    }
    // Where FFmpeg keeps chapters as tags, they would be lost.
    if (!audio.tags.chapters.empty() && container.codecs.find("opus") != std::string_view::npos) {
        return writer;
    }
    return std::make_unique<RetaggingWriter>(std::move(writer), file, audio.tags);
}

}  // namespace upmix::media
