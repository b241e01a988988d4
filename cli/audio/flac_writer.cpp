#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <fmt/core.h>

#include <array>
#include <exception>
#include <new>
#include <vector>

#include "cli/audio/channel_mask.hpp"
#include "cli/audio/file_error.hpp"
#include "cli/audio/pcm.hpp"
#include "cli/audio/writer.hpp"

namespace upmix::cli {
namespace {

constexpr std::uint32_t flac_bits = 24;
constexpr std::uint32_t flac_compression = 5;  // the reference encoder's default

FlacMetadata comment_block(const AudioDescription& audio) {
    FlacMetadata block = adopt(FLAC__metadata_object_new(FLAC__METADATA_TYPE_VORBIS_COMMENT));
    if (!block) {
        throw std::bad_alloc();
    }
    std::vector<Tag> tags = audio.tags.text;
    tags.push_back({"ENCODER", "upmix " UPMIX_VERSION});
    if (audio.layout->size() > 2) {
        tags.push_back(
            {std::string(channel_mask_tag), fmt::format("0x{:04X}", channel_mask(*audio.layout))});
    }
    for (const Tag& tag : tags) {
        std::string text = tag.name + '=' + tag.value;
        // This refuses only a name that FLAC does not allow.
        FLAC__metadata_object_vorbiscomment_append_comment(
            block.get(),
            {static_cast<std::uint32_t>(text.size()), reinterpret_cast<FLAC__byte*>(text.data())},
            /*copy=*/1);
    }
    return block;
}

class FlacWriter final : public AudioWriter {
public:
    FlacWriter(OutputFile& file, const AudioDescription& audio)
        : file_(file), comments_(comment_block(audio)), picture_(audio.tags.picture) {
        FLAC__StreamEncoder* encoder = encoder_.get();
        if (encoder == nullptr) {
            throw std::bad_alloc();
        }
        FLAC__stream_encoder_set_channels(encoder,
                                          static_cast<std::uint32_t>(audio.layout->size()));
        FLAC__stream_encoder_set_bits_per_sample(encoder, flac_bits);
        FLAC__stream_encoder_set_sample_rate(encoder,
                                             static_cast<std::uint32_t>(audio.sample_rate));
        FLAC__stream_encoder_set_compression_level(encoder, flac_compression);
        // A rate such as 96,001 Hz is valid FLAC, but outside the subset.
        FLAC__stream_encoder_set_streamable_subset(
            encoder,
            FLAC__format_sample_rate_is_subset(static_cast<std::uint32_t>(audio.sample_rate)));
        std::array blocks{comments_.get(), picture_.get()};
        FLAC__stream_encoder_set_metadata(encoder, blocks.data(), picture_ ? 2 : 1);
        const bool seekable = file.seekable();
        const auto status =
            FLAC__stream_encoder_init_stream(encoder, on_write, seekable ? on_seek : nullptr,
                                             seekable ? on_tell : nullptr, nullptr, this);
        check(status == FLAC__STREAM_ENCODER_INIT_STATUS_OK,
              FLAC__StreamEncoderInitStatusString[status]);
    }

    void write(const Block& block, std::size_t frames) override {
        integers_.resize(block.channels() * frames);
        std::array<const std::int32_t*, max_file_channels> channels{};
        for (std::size_t channel = 0; channel < block.channels(); ++channel) {
            const auto integers = std::span(integers_).subspan(channel * frames, frames);
            quantise(block[channel].first(frames), integers);
            channels[channel] = integers.data();
        }
        check_encoder(FLAC__stream_encoder_process(encoder_.get(), channels.data(),
                                                   static_cast<std::uint32_t>(frames)));
    }

    void finish() override { check_encoder(FLAC__stream_encoder_finish(encoder_.get())); }

private:
    // An exception cannot cross libFLAC, so it waits in `failure_` for `check`.
    template <typename Action>
    static bool guarded(void* writer, const Action& action) noexcept {
        auto& self = *static_cast<FlacWriter*>(writer);
        try {
            action(self.file_);
            return true;
        } catch (...) {
            self.failure_ = std::current_exception();
            return false;
        }
    }

    static FLAC__StreamEncoderWriteStatus on_write(const FLAC__StreamEncoder* /*encoder*/,
                                                   const FLAC__byte* bytes, std::size_t count,
                                                   std::uint32_t /*samples*/,
                                                   std::uint32_t /*frame*/, void* writer) {
        const auto all = std::as_bytes(std::span(bytes, count));
        return guarded(writer, [&](OutputFile& file) { file.write(all); })
                   ? FLAC__STREAM_ENCODER_WRITE_STATUS_OK
                   : FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
    }

    static FLAC__StreamEncoderSeekStatus on_seek(const FLAC__StreamEncoder* /*encoder*/,
                                                 FLAC__uint64 offset, void* writer) {
        return guarded(writer, [&](OutputFile& file) { file.seek(offset); })
                   ? FLAC__STREAM_ENCODER_SEEK_STATUS_OK
                   : FLAC__STREAM_ENCODER_SEEK_STATUS_ERROR;
    }

    static FLAC__StreamEncoderTellStatus on_tell(const FLAC__StreamEncoder* /*encoder*/,
                                                 FLAC__uint64* offset, void* writer) {
        *offset = static_cast<FlacWriter*>(writer)->file_.position();
        return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
    }

    void check(bool succeeded, const char* state) const {
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (!succeeded) {
            throw FileError(file_.name(), fmt::format("the FLAC encoder failed: {}", state));
        }
    }

    void check_encoder(FLAC__bool succeeded) const {
        check(succeeded != 0, FLAC__stream_encoder_get_resolved_state_string(encoder_.get()));
    }

    OutputFile& file_;
    FlacMetadata comments_;
    FlacMetadata picture_;
    std::exception_ptr failure_;
    std::vector<std::int32_t> integers_;
    // Last, so that the members which its callbacks use outlive it.
    std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> encoder_{
        FLAC__stream_encoder_new(), FLAC__stream_encoder_delete};
};

}  // namespace

std::unique_ptr<AudioWriter> make_flac_writer(OutputFile& file, const AudioDescription& audio) {
    return std::make_unique<FlacWriter>(file, audio);
}

}  // namespace upmix::cli
