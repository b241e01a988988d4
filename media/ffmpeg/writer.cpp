#include <fmt/format.h>

#include <optional>

#include "media/ffmpeg/encoder.hpp"
#include "media/ffmpeg/film_copier.hpp"
#include "media/ffmpeg/metadata.hpp"
#include "media/ffmpeg/module.hpp"

namespace upmix::media::ffmpeg {
namespace {

class FfmpegWriter final : public AudioWriter {
public:
    FfmpegWriter(OutputFile& file, const Encoding& encoding, const AudioDescription& audio,
                 Warnings& warnings)
        : muxer_(file, *encoding.container),
          encoder_(muxer_, encoder_settings(encoding, audio.sample_rate)) {
        if (audio.film) {
            film_.emplace(*audio.film, muxer_, encoder_,
                          fmt::format("Upmix ({})", audio.layout->name), warnings);
        } else {
            add_tags(muxer_, encoder_.add_stream(0, false), audio.tags);
        }
        muxer_.write_header(audio.sample_rate);
    }

    void write(const Block& block, std::size_t frames) override {
        if (film_) {
            film_->copy_until(encoder_.seconds());
        }
        encoder_.write(block, frames);
    }

    void finish() override {
        encoder_.finish();
        muxer_.finish(film_ ? film_->finish() : EditLists());
    }

private:
    Muxer muxer_;
    Encoder encoder_;
    std::optional<FilmCopier> film_;
};

}  // namespace

std::unique_ptr<AudioWriter> make_writer(OutputFile& file, const Encoding& encoding,
                                         const AudioDescription& audio, Warnings& warnings) {
    return std::make_unique<FfmpegWriter>(file, encoding, audio, warnings);
}

}  // namespace upmix::media::ffmpeg
