#include "media/ffmpeg/b_frame_unpacker.hpp"

#include <algorithm>
#include <utility>

#include "media/bytes.hpp"

namespace upmix::media::ffmpeg {
namespace {

constexpr std::string_view picture_start_code("\0\0\1\xB6", 4);
constexpr std::size_t most_empty_picture_bytes = 19;

/// Where the "p" of user data such as "DivX503b1393p" is, or `npos`.
std::size_t find_packed_mark(std::string_view bytes) noexcept {
    const std::size_t start =
        bytes.find(std::string_view("\0\0\1\xB2"
                                    "DivX",
                                    8));
    const std::size_t end = start == std::string_view::npos
                                ? start
                                : std::min(bytes.find('\0', start + 4), bytes.size());
    return end != std::string_view::npos && bytes[end - 1] == 'p' ? end - 1
                                                                  : std::string_view::npos;
}

bool is_b_picture(std::string_view picture) noexcept {
    constexpr unsigned b_type = 2;
    return big_endian(picture, picture_start_code.size(), 1) >> 6 == b_type;
}

void replace_bytes(AVPacket& packet, std::string_view bytes) {
    std::uint8_t* copy = padded_copy(bytes);
    av_buffer_unref(&packet.buf);
    if (av_packet_from_data(&packet, copy, static_cast<int>(bytes.size())) < 0) {
        av_free(copy);
        throw std::bad_alloc();
    }
}

}  // namespace

BFrameUnpacker::BFrameUnpacker(AVCodecParameters& codec) noexcept {
    const std::string_view header = view_of(codec.extradata, codec.extradata_size);
    if (const std::size_t mark = find_packed_mark(header); mark != std::string_view::npos) {
        codec.extradata[mark] = 0;
    }
}

void BFrameUnpacker::unpack(AVPacket& packet) {
    std::string bytes(view_of(packet.data, packet.size));
    const std::size_t first = bytes.find(picture_start_code);
    if (first == std::string_view::npos) {
        return;
    }
    if (const std::size_t mark = find_packed_mark(field(bytes, 0, first));
        mark != std::string_view::npos) {
        bytes[mark] = 0;
    }
    const std::size_t second = bytes.find(picture_start_code, first + 1);
    if (second != std::string_view::npos && is_b_picture(field(bytes, second))) {
        held_ = bytes.substr(second);
        bytes.resize(second);
    } else if (!held_.empty() && is_b_picture(field(bytes, first))) {
        std::swap(bytes, held_);
    } else if (!held_.empty() && bytes.size() <= most_empty_picture_bytes) {
        bytes = std::exchange(held_, {});
        packet.flags &= ~AV_PKT_FLAG_KEY;
    } else {
        held_.clear();  // the film was cut here, and there is no place for it
    }
    replace_bytes(packet, bytes);
}

}  // namespace upmix::media::ffmpeg
