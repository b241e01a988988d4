#include "media/ffmpeg/retimer.hpp"

#include <optional>

namespace upmix::media::ffmpeg {
namespace {

// More than this do not wait for a stream that has stopped.
constexpr std::size_t most_waiting_packets = 8192;

/// Nothing if the times of `stream`, whose first packet is `first`, need no care.
std::optional<PacketClock::Times> times_of(const Demuxer& demuxer, const AVStream& stream,
                                           const AVPacket& first) noexcept {
    using enum PacketClock::Times;
    const std::string_view format = demuxer.format_name();
    // A time belongs to a run of bytes there, and is easily given to the frame beside its own.
    const bool mpeg = format == "mpeg" || format == "mpegts";
    const AVCodecParameters& codec = *stream.codecpar;
    if (stream.discard == AVDISCARD_ALL) {
        return std::nullopt;
    }
    if (codec.codec_type == AVMEDIA_TYPE_AUDIO && mpeg) {
        return stray;
    }
    if (codec.codec_type != AVMEDIA_TYPE_VIDEO || format == "mov" ||
        (stream.disposition & AV_DISPOSITION_ATTACHED_PIC) != 0) {
        return std::nullopt;
    }
    if (format == "avi") {
        return of_showing;
    }
    if (first.pts == AV_NOPTS_VALUE && !mpeg) {
        return of_decoding;
    }
    if (format == "matroska" || !PictureOrder::is_known_for(codec.codec_id)) {
        return std::nullopt;
    }
    return mpeg ? stray : right;
}

}  // namespace

Retimer::Retimer(Demuxer& demuxer) : demuxer_(demuxer) {
    for (AVStream* stream : streams_of(demuxer.format())) {
        if (demuxer.format_name() == "avi" && stream->codecpar->codec_id == AV_CODEC_ID_MPEG4) {
            unpackers_.try_emplace(stream->index, *stream->codecpar);
        }
    }
}

bool Retimer::read(AVPacket& packet) {
    av_packet_unref(&packet);
    while (!waiting_.empty() || !ended_) {
        PacketClock* clock = waiting_.empty() ? nullptr : waiting_.front().clock;
        if (!waiting_.empty() && (clock == nullptr || clock->release())) {
            av_packet_move_ref(&packet, waiting_.front().packet.get());
            damaged_ = damaged_ || waiting_.front().after_damage;
            waiting_.pop_front();
            return true;
        }
        if (clock != nullptr && (ended_ || waiting_.size() > most_waiting_packets)) {
            clock->flush();
        } else {
            read_ahead();
        }
    }
    damaged_ = demuxer_.take_damage() || damaged_;
    return false;
}

void Retimer::read_ahead() {
    Owned<AVPacket> packet = own(av_packet_alloc());
    ended_ = !demuxer_.read(*packet);
    if (ended_) {
        return;
    }
    if (const auto found = unpackers_.find(packet->stream_index); found != unpackers_.end()) {
        found->second.unpack(*packet);
    }
    const auto [entry, is_first] = clocks_.try_emplace(packet->stream_index);
    std::unique_ptr<PacketClock>& clock = entry->second;
    if (is_first) {
        const AVStream& stream = *streams_of(demuxer_.format())[packet->stream_index];
        if (const auto times = times_of(demuxer_, stream, *packet)) {
            clock = std::make_unique<PacketClock>(stream, *times);
        }
    }
    if (clock) {
        clock->add(*packet);
    }
    waiting_.push_back({std::move(packet), clock.get(), demuxer_.take_damage()});
}

}  // namespace upmix::media::ffmpeg
