#include <algorithm>
#include <array>

#include "media/pcm.hpp"
#include "media/wav_header.hpp"
#include "media/writer.hpp"

namespace upmix::media {
namespace {

// The kernel fills whole, aligned runs of its page cache fastest. More would flush the CPU's cache.
constexpr std::size_t write_unit = std::size_t{256} * 1024;

class WavWriter final : public AudioWriter {
public:
    WavWriter(OutputFile& file, AudioDescription audio)
        : file_(file), audio_(std::move(audio)), frame_bytes_(wav_frame_bytes(audio_)) {
        if (!file.seekable()) {
            audio_.tags.pictures.clear();  // FFmpeg, next in the pipe, would take one for video
        }
        const std::uint64_t data_bytes = audio_.frames.value_or(0) * frame_bytes_;
        // Few programs read RF64 from a pipe, and most read a WAV of unknown length.
        constexpr std::uint64_t surely_wav = 0xF000'0000;
        const auto header =
            wav_header(audio_, data_bytes < surely_wav ? audio_.frames : std::nullopt);
        pending_.assign(header.begin(), header.end());
        filled_ = header.size();
    }

    void write(const Block& block, std::size_t frames) override {
        const std::size_t bytes = frames * frame_bytes_;
        pending_.resize(std::max(pending_.size(), filled_ + bytes + pcm_padding));
        (audio_.floats ? pack_float32 : pack_int24)(block, frames,
                                                    std::span(pending_).subspan(filled_));
        filled_ += bytes;
        frames_ += frames;
        flush(filled_ - filled_ % write_unit);
    }

    void finish() override {
        flush(filled_);
        // A chunk has an even length. A reader that goes by the end of a pipe needs no pad.
        if (frames_ * frame_bytes_ % 2 != 0 && (file_.seekable() || audio_.frames == frames_)) {
            file_.write(std::array<std::byte, 1>{});
        }
        if (file_.seekable()) {
            file_.seek(0);
            file_.write(wav_header(audio_, frames_));
        }
    }

private:
    void flush(std::size_t bytes) {
        if (bytes > 0) {
            file_.write(std::span(pending_).first(bytes));
            std::copy(pending_.data() + bytes, pending_.data() + filled_, pending_.data());
            filled_ -= bytes;
        }
    }

    OutputFile& file_;
    AudioDescription audio_;
    std::size_t frame_bytes_;
    AlignedVector<std::byte> pending_;
    std::size_t filled_ = 0;
    std::uint64_t frames_ = 0;
};

}  // namespace

std::unique_ptr<AudioWriter> make_wav_writer(OutputFile& file, const AudioDescription& audio) {
    return std::make_unique<WavWriter>(file, audio);
}

}  // namespace upmix::media
