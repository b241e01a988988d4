#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <exception>
#include <new>
#include <vector>

#include "media/file_error.hpp"
#include "media/pcm.hpp"
#include "media/writer.hpp"

namespace upmix::media {
namespace {

constexpr std::uint32_t flac_bits = 24;
constexpr std::uint32_t flac_compression = 5;  // the reference encoder's default

constexpr std::uint32_t most_block_bytes = (1 << 24) - 1;

using FlacMetadata = std::unique_ptr<FLAC__StreamMetadata, void (*)(FLAC__StreamMetadata*)>;

FlacMetadata new_block(FLAC__MetadataType type) {
    FlacMetadata block(FLAC__metadata_object_new(type), FLAC__metadata_object_delete);
    if (!block) {
        throw std::bad_alloc();
    }
    return block;
}

FlacMetadata picture_block(Picture picture) {
    FlacMetadata block = new_block(FLAC__METADATA_TYPE_PICTURE);
    FLAC__metadata_object_picture_set_mime_type(block.get(), picture.mime_type.data(), /*copy=*/1);
    FLAC__metadata_object_picture_set_description(
        block.get(), reinterpret_cast<FLAC__byte*>(picture.description.data()), /*copy=*/1);
    FLAC__metadata_object_picture_set_data(
        block.get(), reinterpret_cast<FLAC__byte*>(picture.bytes.data()),
        static_cast<std::uint32_t>(picture.bytes.size()), /*copy=*/1);
    // Types 1 and 2 are icons, for which FLAC has rules of its own.
    const bool plain = picture.type >= Picture::front_cover &&
                       picture.type < FLAC__STREAM_METADATA_PICTURE_TYPE_UNDEFINED;
    block->data.picture.type =
        static_cast<FLAC__StreamMetadata_Picture_Type>(plain ? picture.type : 0);
    block->data.picture.width = picture.width;
    block->data.picture.height = picture.height;
    return block;
}

FlacMetadata comment_block(const AudioDescription& audio) {
    FlacMetadata block = new_block(FLAC__METADATA_TYPE_VORBIS_COMMENT);
    std::vector<Tag> tags = audio.tags.text;
    tags.push_back({"ENCODER", "upmix " UPMIX_VERSION});
    if (audio.layout->size() > 2) {
        tags.push_back(
            {std::string(channel_mask_tag), fmt::format("0x{:04X}", audio.layout->wav_mask())});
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
    FlacWriter(OutputFile& file, const AudioDescription& audio, Warnings& warnings) : file_(file) {
        metadata_.push_back(comment_block(audio));
        for (const Picture& picture : audio.tags.pictures) {
            FlacMetadata block = picture_block(picture);
            if (block->data.picture.data_length > 0 && block->length <= most_block_bytes &&
                FLAC__metadata_object_picture_is_legal(block.get(), nullptr) != 0) {
                metadata_.push_back(std::move(block));
            } else {
                warnings.add("left out a picture that FLAC cannot hold");
            }
        }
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
        std::vector<FLAC__StreamMetadata*> blocks(metadata_.size());
        std::ranges::transform(metadata_, blocks.begin(), &FlacMetadata::get);
        FLAC__stream_encoder_set_metadata(encoder, blocks.data(),
                                          static_cast<std::uint32_t>(blocks.size()));
        const bool seekable = file.seekable();
        const auto status =
            FLAC__stream_encoder_init_stream(encoder, on_write, seekable ? on_seek : nullptr,
                                             seekable ? on_tell : nullptr, nullptr, this);
        check(status == FLAC__STREAM_ENCODER_INIT_STATUS_OK,
              FLAC__StreamEncoderInitStatusString[status]);
    }

    void write(const Block& block, std::size_t frames) override {
        integers_.resize(block.channels() * frames);
        std::array<const std::int32_t*, FLAC__MAX_CHANNELS> channels{};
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
    std::vector<FlacMetadata> metadata_;
    std::exception_ptr failure_;
    std::vector<std::int32_t> integers_;
    // Last, so that the members which its callbacks use outlive it.
    std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> encoder_{
        FLAC__stream_encoder_new(), FLAC__stream_encoder_delete};
};

}  // namespace

std::unique_ptr<AudioWriter> make_flac_writer(OutputFile& file, const AudioDescription& audio,
                                              Warnings& warnings) {
    return std::make_unique<FlacWriter>(file, audio, warnings);
}

}  // namespace upmix::media
