#include "media/ffmpeg/film_edits.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "media/bytes.hpp"

namespace upmix::media::ffmpeg {
namespace {

// The audio that a decoder needs before the first that is heard. Opus asks for 80 ms.
constexpr double pre_roll_s = 0.1;

bool is_hidden(AVStream& stream, int packet) noexcept {
    const AVIndexEntry* entry = avformat_index_get_entry(&stream, packet);
    return entry != nullptr && (entry->flags & AVINDEX_DISCARD_FRAME) != 0;
}

/// How many packets are hidden at its start.
int hidden_start(AVStream& stream) noexcept {
    int packets = 0;
    while (is_hidden(stream, packets)) {
        ++packets;
    }
    return packets;
}

bool hides_more_than_start(AVStream& stream) noexcept {
    for (int n = hidden_start(stream); n < avformat_index_get_entries_count(&stream); ++n) {
        if (is_hidden(stream, n)) {
            return true;
        }
    }
    return false;
}

bool is_pause(const EditList::Edit& edit) noexcept {
    return edit.media_time == EditList::Edit::empty;
}

}  // namespace

FilmEdits::FilmEdits(Link& film, Demuxer& demuxer, Muxer& muxer, Warnings& warnings)
    : demuxer_(demuxer), muxer_(muxer), warnings_(warnings) {
    if (demuxer.format_name() != "mov") {
        return;
    }
    lists_ = read_edit_lists(film);
    bool cut = false;
    bool changes_speed = false;
    for (AVStream* stream : streams_of(demuxer.format())) {
        const auto list = lists_.find(stream->id);
        if (list == lists_.end() || !is_timed(*stream)) {
            continue;
        }
        const std::vector<EditList::Edit>& edits = list->second.edits;
        changes_speed =
            changes_speed || !std::ranges::all_of(edits, &EditList::Edit::at_normal_speed);
        cut = cut || hides_more_than_start(*stream) ||
              std::ranges::find_if_not(edits, is_pause) < edits.end() - 1;
        // The first picture is shown when this packet is decoded.
        const AVIndexEntry* first = avformat_index_get_entry(stream, stream->codecpar->video_delay);
        if (muxer.family() != Muxer::Family::mp4 &&
            stream->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && is_hidden(*stream, 0) &&
            first != nullptr) {
            lead_in_us_ = std::max(
                lead_in_us_, av_rescale_q(-first->timestamp, stream->time_base, microseconds));
        }
    }
    if (changes_speed) {
        warnings.add(
            "its edit list changes its speed, which is not kept; all plays at normal speed");
    } else if (cut && muxer.can_amend_movie()) {
        unedited_ = std::make_unique<Demuxer>(film, /*raw_timeline=*/true);
    }
    if (lead_in_us_ > 0) {
        warnings.add(fmt::format(
            "it is trimmed, and the output's format cannot hide the {:.1f} s of pictures before "
            "its start; .mp4 and .mov can",
            in_seconds(lead_in_us_, microseconds)));
    }
}

// Newer versions of FFmpeg count all of a hidden start as the encoder's padding. Its packets are
// left out, so a player would cut that much off what is to be heard.
void FilmEdits::mend_padding(AVCodecParameters& copy) const noexcept {
    constexpr std::size_t opus_pre_skip_at = 10;
    if (!lists_.empty() && muxer_.family() != Muxer::Family::mp4 &&
        copy.initial_padding > pre_roll_s * copy.sample_rate) {
        const std::string_view header = view_of(copy.extradata, copy.extradata_size);
        copy.initial_padding = copy.codec_id == AV_CODEC_ID_OPUS
                                   ? static_cast<int>(little_endian(header, opus_pre_skip_at, 2))
                                   : 0;
    }
}

void FilmEdits::write(AVPacket& packet, const AVStream& from, const AVStream& to) {
    Track& track = tracks_[from.index];
    if (unedited_) {
        if (!std::exchange(track.started, true)) {
            keep_list(packet, from, to, track);
        }
        packet.pts -= track.shift;
        packet.dts -= track.shift;
        muxer_.write(packet, from.time_base, to);
        return;
    }
    const bool hidden = (packet.flags & AV_PKT_FLAG_DISCARD) != 0;
    if (hidden && !track.started) {
        const double start_s = in_seconds(lead_in_us_, microseconds);
        if (muxer_.family() == Muxer::Family::mp4 ||
            from.codecpar->codec_type != AVMEDIA_TYPE_AUDIO ||
            in_seconds(packet.pts + packet.duration, from.time_base) > start_s - pre_roll_s) {
            muxer_.write(packet, from.time_base, to);
        }
        return;
    }
    track.started = true;
    // A hidden packet is needed only if one that is shown follows it before the next key frame.
    if ((packet.flags & AV_PKT_FLAG_KEY) != 0) {
        track.hidden.clear();
    }
    if (hidden) {
        av_packet_move_ref(track.hidden.emplace_back(own(av_packet_alloc())).get(), &packet);
        return;
    }
    for (const Owned<AVPacket>& needed : std::exchange(track.hidden, {})) {
        // Those before the start are known of, and those of a cut have no time of their own.
        if (in_seconds(needed->pts, from.time_base) >= in_seconds(lead_in_us_, microseconds)) {
            warn_of_shown_pictures();
        }
        muxer_.write(*needed, from.time_base, to);
    }
    muxer_.write(packet, from.time_base, to);
}

// The output's track starts with its first packet, whatever time that has.
void FilmEdits::keep_list(const AVPacket& first, const AVStream& from, const AVStream& to,
                          Track& track) {
    const auto found = lists_.find(from.id);
    if (found == lists_.end()) {
        return;
    }
    EditList& list = kept_[to.index + 1] = found->second;
    // So that the packets lie in the file near the upmix that they play with.
    if (const auto shown = std::ranges::find_if_not(list.edits, is_pause);
        shown != list.edits.end()) {
        track.shift = shown->media_time;
    }
    for (EditList::Edit& edit : list.edits) {
        if (!is_pause(edit)) {
            edit.media_time = std::max<std::int64_t>(edit.media_time - first.dts, 0);
        }
    }
}

void FilmEdits::warn_of_shown_pictures() {
    warnings_.add(
        "it is cut by an edit list, and the output's format cannot hide the pictures beside each "
        "cut; .mp4 and .mov can");
}

}  // namespace upmix::media::ffmpeg
