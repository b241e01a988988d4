#include <FLAC/stream_decoder.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <exception>
#include <new>
#include <utility>

#include "media/decoder.hpp"
#include "media/file_error.hpp"
#include "media/muted_stderr.hpp"

namespace upmix::media {
namespace {

constexpr std::uint64_t most_read_ahead_bytes = 256 << 10;  // of libFLAC, with room to spare

std::string_view as_text(const FLAC__byte* bytes, std::size_t count) noexcept {
    return {reinterpret_cast<const char*>(bytes), count};
}

class FlacDecoder final : public Decoder {
public:
    FlacDecoder(Link& link, Warnings& warnings) : link_(link), warnings_(warnings) {
        FLAC__StreamDecoder* decoder = decoder_.get();
        if (decoder == nullptr) {
            throw std::bad_alloc();
        }
        FLAC__stream_decoder_set_metadata_respond(decoder, FLAC__METADATA_TYPE_VORBIS_COMMENT);
        FLAC__stream_decoder_set_metadata_respond(decoder, FLAC__METADATA_TYPE_PICTURE);
        if (FLAC__stream_decoder_init_stream(decoder, on_read, nullptr, on_tell, nullptr, nullptr,
                                             on_frame, on_metadata, on_error,
                                             this) != FLAC__STREAM_DECODER_INIT_STATUS_OK) {
            throw std::bad_alloc();
        }
        FLAC__stream_decoder_process_until_end_of_metadata(decoder);
        FLAC__stream_decoder_get_decode_position(decoder, &decoded_bytes_);
        mask_ = static_cast<ChannelMask>(
            std::strtoul(info_.tags.joined(channel_mask_tag).c_str(), nullptr, 16));
        if (decode_frame()) {
            start_part();
        } else if (info_.format.channels == 0) {
            throw FileError(link.name(), "cannot read it as audio: its FLAC header is damaged");
        }
        if (promised_ > 0 && info_.format.sample_rate > 0) {
            info_.frames_at_most = promised_;
            info_.likely_seconds = static_cast<double>(promised_) / info_.format.sample_rate;
        }
    }

    std::size_t read(Block& out) override {
        if ((taken_ == filled_ && !decode_frame()) || rate_ != info_.format.sample_rate ||
            frame_.channels() != info_.format.channels) {
            return 0;
        }
        const std::size_t frames = std::min(out.frames(), filled_ - taken_);
        for (std::size_t channel = 0; channel < out.channels(); ++channel) {
            std::ranges::copy(frame_[channel].subspan(taken_, frames), out[channel].begin());
        }
        taken_ += frames;
        return frames;
    }

    bool next_part() override {
        constexpr std::uint64_t id3v1_bytes = 128;
        if (taken_ < filled_) {
            start_part();
            return true;
        }
        const std::uint64_t left_over = position_ - decoded_bytes_;
        if (done_ < promised_) {
            warnings_.add_cut_short(done_, promised_);
        } else if (promised_ == 0 && left_over != 0 && left_over != id3v1_bytes) {
            warnings_.add_cut_short();
        }
        return false;
    }

private:
    void start_part() {
        const std::size_t channels = frame_.channels();
        // The tag is for the channels that the header announces.
        const bool masked = mask_ != 0 && channels == announced_.channels;
        info_.format = {rate_, channels,
                        masked ? positions_in_mask(mask_, channels) : SpeakerBits()};
    }

    bool decode_frame() {
        taken_ = 0;
        filled_ = 0;
        const auto state = [this] { return FLAC__stream_decoder_get_state(decoder_.get()); };
        const MutedStderr muted;
        bool going = true;
        while (going && filled_ == 0 && state() != FLAC__STREAM_DECODER_END_OF_STREAM) {
            going = FLAC__stream_decoder_process_single(decoder_.get()) != 0;
        }
        if (failure_) {
            std::rethrow_exception(failure_);
        }
        if (!going && state() != FLAC__STREAM_DECODER_END_OF_STREAM) {
            throw FileError(link_.name(), "it is damaged at " + clock_time(seconds_) +
                                              ", and libFLAC cannot go on");
        }
        if (filled_ > 0) {
            FLAC__stream_decoder_get_decode_position(decoder_.get(), &decoded_bytes_);
            // Only now is it sure that the trouble was not a tag at the end of the file.
            if (std::exchange(suspect_, false)) {
                warnings_.add_damage(seconds_);
            }
            if (filled_ < announced_.min_blocksize) {
                forget_frame_number();
            }
            done_ += filled_;
            seconds_ += static_cast<double>(filled_) / std::max(1, rate_);
        }
        return filled_ > 0;
    }

    // libFLAC multiplies a frame's number by the announced size. Where the frames become smaller,
    // it would find a hole after each, and silence the next.
    void forget_frame_number() {
        if (FLAC__stream_decoder_flush(decoder_.get()) == 0) {
            throw std::bad_alloc();
        }
        position_ = decoded_bytes_;
    }

    void take_frame(const FLAC__FrameHeader& header, const FLAC__int32* const* samples) {
        // Where frame numbers skip, libFLAC first gives silence, in the same step.
        suspect_ = suspect_ || filled_ > 0;
        const std::size_t frames = header.blocksize;
        if (frame_.channels() != header.channels || frame_.frames() < filled_ + frames) {
            Block wider(header.channels, 2 * filled_ + frames);
            for (std::size_t channel = 0; channel < std::min(wider.channels(), frame_.channels());
                 ++channel) {
                std::ranges::copy(frame_[channel].first(filled_), wider[channel].begin());
            }
            frame_ = std::move(wider);
        }
        const float scale = std::ldexp(1.0F, 1 - static_cast<int>(header.bits_per_sample));
        for (std::size_t channel = 0; channel < header.channels; ++channel) {
            std::transform(samples[channel], samples[channel] + frames, &frame_[channel][filled_],
                           [scale](FLAC__int32 one) { return static_cast<float>(one) * scale; });
        }
        rate_ = static_cast<int>(header.sample_rate);
        filled_ += frames;
    }

    void take_metadata(const FLAC__StreamMetadata& block) {
        if (block.type == FLAC__METADATA_TYPE_STREAMINFO) {
            const auto& stream = block.data.stream_info;
            info_.format = {static_cast<int>(stream.sample_rate), stream.channels, {}};
            announced_ = stream;
            promised_ = stream.total_samples;
        } else if (block.type == FLAC__METADATA_TYPE_VORBIS_COMMENT) {
            const auto& comments = block.data.vorbis_comment;
            for (const auto& comment : std::span(comments.comments, comments.num_comments)) {
                const std::string_view entry = as_text(comment.entry, comment.length);
                if (const std::size_t equals = entry.find('='); equals != std::string_view::npos) {
                    info_.tags.add(entry.substr(0, equals), entry.substr(equals + 1));
                }
            }
        } else if (block.type == FLAC__METADATA_TYPE_PICTURE) {
            const auto& picture = block.data.picture;
            info_.tags.pictures.push_back({picture.mime_type,
                                           reinterpret_cast<const char*>(picture.description),
                                           static_cast<std::uint32_t>(picture.type),
                                           std::string(as_text(picture.data, picture.data_length)),
                                           picture.width, picture.height});
        }
    }

    // An exception cannot cross libFLAC, so it waits in `failure_`.
    template <typename Action>
    static bool guarded(void* decoder, const Action& action) noexcept {
        auto& self = *static_cast<FlacDecoder*>(decoder);
        try {
            action(self);
            return true;
        } catch (...) {
            self.failure_ = std::current_exception();
            return false;
        }
    }

    static FLAC__StreamDecoderReadStatus on_read(const FLAC__StreamDecoder* /*decoder*/,
                                                 FLAC__byte* bytes, std::size_t* count,
                                                 void* decoder) {
        const std::span out(reinterpret_cast<char*>(bytes), std::exchange(*count, 0));
        guarded(decoder, [&](FlacDecoder& self) {
            self.link_.release(self.position_ - std::min(self.position_, most_read_ahead_bytes));
            *count = self.link_.read(self.position_, out);
            self.position_ += *count;
        });
        return *count > 0 ? FLAC__STREAM_DECODER_READ_STATUS_CONTINUE
                          : FLAC__STREAM_DECODER_READ_STATUS_END_OF_STREAM;
    }

    static FLAC__StreamDecoderTellStatus on_tell(const FLAC__StreamDecoder* /*decoder*/,
                                                 FLAC__uint64* offset, void* decoder) {
        *offset = static_cast<FlacDecoder*>(decoder)->position_;
        return FLAC__STREAM_DECODER_TELL_STATUS_OK;
    }

    static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder* /*decoder*/,
                                                   const FLAC__Frame* frame,
                                                   const FLAC__int32* const* samples,
                                                   void* decoder) {
        return guarded(decoder, [&](FlacDecoder& self) { self.take_frame(frame->header, samples); })
                   ? FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE
                   : FLAC__STREAM_DECODER_WRITE_STATUS_ABORT;
    }

    static void on_metadata(const FLAC__StreamDecoder* /*decoder*/,
                            const FLAC__StreamMetadata* block, void* decoder) {
        guarded(decoder, [&](FlacDecoder& self) { self.take_metadata(*block); });
    }

    static void on_error(const FLAC__StreamDecoder* /*decoder*/,
                         FLAC__StreamDecoderErrorStatus /*status*/, void* decoder) {
        static_cast<FlacDecoder*>(decoder)->suspect_ = true;
    }

    Link& link_;
    Warnings& warnings_;
    std::exception_ptr failure_;
    std::uint64_t position_ = 0;
    FLAC__uint64 decoded_bytes_ = 0;  // up to the end of the last good frame
    bool suspect_ = false;
    ChannelMask mask_ = 0;
    FLAC__StreamMetadata_StreamInfo announced_{};
    std::uint64_t promised_ = 0;  // 0 if unknown
    std::uint64_t done_ = 0;
    double seconds_ = 0;
    Block frame_{0, 0};
    int rate_ = 0;
    std::size_t filled_ = 0;
    std::size_t taken_ = 0;
    // Last, so that the members which its callbacks use outlive it.
    std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> decoder_{
        FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};
};

}  // namespace

std::unique_ptr<Decoder> make_flac_decoder(Link& link, Warnings& warnings) {
    return std::make_unique<FlacDecoder>(link, warnings);
}

}  // namespace upmix::media
