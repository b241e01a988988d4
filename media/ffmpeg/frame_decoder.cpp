#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "media/ffmpeg/audio_frame.hpp"
#include "media/ffmpeg/module.hpp"

namespace upmix::media::ffmpeg {
namespace {

class FfmpegFrameDecoder final : public FrameDecoder {
public:
    FfmpegFrameDecoder(std::string_view codec, const std::string& name) : errors_(name) {
        const AVCodecDescriptor* about = avcodec_descriptor_get_by_name(std::string(codec).c_str());
        codec_ = own(avcodec_alloc_context3(avcodec_find_decoder(about->id)));
        errors_.check(open_audio_decoder(*codec_),
                      fmt::format("cannot decode the {} that its samples hold", codec));
    }

    std::optional<DecodedFrame> decode(std::string_view bytes) override {
        if (bytes.empty()) {
            return std::nullopt;  // FFmpeg would take it for the end of the stream
        }
        const Owned<AVPacket> packet = own(av_packet_alloc());
        errors_.check(av_new_packet(packet.get(), static_cast<int>(bytes.size())),
                      "cannot decode it");
        std::ranges::copy(bytes, packet->data);
        take_log();
        avcodec_send_packet(codec_.get(), packet.get());
        const std::vector<Owned<AVFrame>> frames = receive_all();
        if (frames.empty()) {
            return std::nullopt;
        }
        std::size_t length = 0;
        for (const Owned<AVFrame>& frame : frames) {
            length += frame->nb_samples;
        }
        const PartFormat format = format_of(*frames.front());
        DecodedFrame decoded{format, Block(format.channels, length), take_log().audio_error};
        std::size_t done = 0;
        for (const Owned<AVFrame>& frame : frames) {
            const bool fits = format_of(*frame) == format;
            for (std::size_t channel = 0; fits && channel < format.channels; ++channel) {
                copy_samples(*frame, channel, 0,
                             decoded.samples[channel].subspan(done, frame->nb_samples));
            }
            decoded.damaged = decoded.damaged || !fits || frame->decode_error_flags != 0;
            done += frame->nb_samples;
        }
        return decoded;
    }

private:
    // A burst of E-AC-3 holds up to six.
    std::vector<Owned<AVFrame>> receive_all() {
        std::vector<Owned<AVFrame>> frames;
        do {
            frames.push_back(own(av_frame_alloc()));
        } while (avcodec_receive_frame(codec_.get(), frames.back().get()) >= 0);
        frames.pop_back();
        return frames;
    }

    Errors errors_;
    Owned<AVCodecContext> codec_;
};

}  // namespace

std::unique_ptr<FrameDecoder> make_frame_decoder(std::string_view codec, const std::string& name) {
    return std::make_unique<FfmpegFrameDecoder>(codec, name);
}

}  // namespace upmix::media::ffmpeg
