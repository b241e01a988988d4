#include "media/ffmpeg/picture_order.hpp"

#include <algorithm>
#include <array>

namespace upmix::media::ffmpeg {
namespace {

// No picture waits for so many others: the count has started again.
constexpr std::int64_t deepest_order_count = 128;

/// Each picture has a picture order count.
bool counts_pictures(AVCodecID codec) noexcept {
    return codec == AV_CODEC_ID_H264 || codec == AV_CODEC_ID_HEVC;
}

/// A B-picture is shown at once, and any other after the B-pictures that follow it.
bool delays_references(AVCodecID codec) noexcept {
    constexpr std::array codecs{AV_CODEC_ID_MPEG1VIDEO, AV_CODEC_ID_MPEG2VIDEO, AV_CODEC_ID_MPEG4,
                                AV_CODEC_ID_VC1};
    return std::ranges::count(codecs, codec) != 0;
}

}  // namespace

bool PictureOrder::is_known_for(AVCodecID codec) noexcept {
    const AVCodecDescriptor* about = avcodec_descriptor_get(codec);
    return counts_pictures(codec) || delays_references(codec) ||
           (about != nullptr && (about->props & AV_CODEC_PROP_REORDER) == 0);
}

PictureOrder::PictureOrder(const AVCodecParameters& codec)
    : codec_(own(avcodec_alloc_context3(nullptr))) {
    if ((counts_pictures(codec.codec_id) || delays_references(codec.codec_id)) &&
        avcodec_parameters_to_context(codec_.get(), &codec) >= 0) {
        parser_.reset(av_parser_init(codec.codec_id));
    }
    if (parser_) {
        parser_->flags |= PARSER_FLAG_COMPLETE_FRAMES;
    }
}

PictureOrder::Place PictureOrder::place_of(const AVPacket& packet) {
    ++packets_;
    if (!parser_ || packet.size == 0) {
        return {group_, packets_};
    }
    std::uint8_t* picture = nullptr;
    int size = 0;
    av_parser_parse2(parser_.get(), codec_.get(), &picture, &size, packet.data, packet.size,
                     AV_NOPTS_VALUE, AV_NOPTS_VALUE, 0);
    if (counts_pictures(codec_->codec_id)) {
        return place_by_order_count();
    }
    if (parser_->pict_type == AV_PICTURE_TYPE_B || parser_->pict_type == AV_PICTURE_TYPE_BI) {
        return {group_, packets_};
    }
    return {++group_, INT64_MAX};
}

// A key picture is shown after all that came before it, whatever its count.
PictureOrder::Place PictureOrder::place_by_order_count() {
    const std::int64_t count = parser_->output_picture_number;
    if (packets_ == 1 || (parser_->key_frame == 1 && count <= highest_count_) ||
        count < highest_count_ - deepest_order_count) {
        ++group_;
        highest_count_ = count;
    }
    highest_count_ = std::max(highest_count_, count);
    return {group_, count};
}

}  // namespace upmix::media::ffmpeg
