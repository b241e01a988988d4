#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "media/ffmpeg/audio_frame.hpp"
#include "media/ffmpeg/frame_reader.hpp"
#include "media/ffmpeg/metadata.hpp"
#include "media/ffmpeg/module.hpp"

namespace upmix::media::ffmpeg {
namespace {

// A timestamp this near is jitter. One lost frame is further off, in any codec.
constexpr double jitter_s = 0.015;
constexpr double vorbis_jitter_s = 0.05;  // its blocks overlap by varying amounts
// A timestamp further off than this is a new clock, or wrong.
constexpr double longest_gap_s = 10;
constexpr double longest_overlap_s = 1;

/// The length that the header states, in the formats whose headers can be trusted.
std::optional<double> promised_seconds(const Demuxer& demuxer, const AVStream& stream) {
    constexpr auto exact = std::to_array<std::string_view>(
        {"aiff", "ape", "au", "flac", "mov", "mp3", "tak", "tta", "wv"});
    if (stream.duration <= 0 || std::ranges::count(exact, demuxer.format_name()) == 0 ||
        demuxer.format().duration_estimation_method == AVFMT_DURATION_FROM_BITRATE) {
        return std::nullopt;
    }
    return in_seconds(stream.duration, stream.time_base);
}

/// How long an MP4 file's audio is without the padding of its last frame, which FFmpeg plays.
/// iTunes says so in a tag. Otherwise the edit list does, to a millisecond, and the track's length.
std::optional<double> gapless_seconds(Link& link, const Demuxer& demuxer, const AVStream& stream) {
    if (demuxer.format_name() != "mov" || stream.duration <= 0 ||
        is_lossless(stream.codecpar->codec_id)) {
        return std::nullopt;
    }
    unsigned long long frames = 0;
    if (std::sscanf(std::string(entry_of(demuxer.format().metadata, "iTunSMPB")).c_str(),
                    "%*x %*x %*x %llx", &frames) == 1 &&
        frames > 0) {
        return in_seconds(static_cast<std::int64_t>(frames), stream.time_base);
    }
    std::int64_t length = stream.duration;
    const AVIndexEntry* first = avformat_index_get_entry(const_cast<AVStream*>(&stream), 0);
    if (link.size() && first != nullptr && first->timestamp < 0) {
        const Demuxer raw(link, /*raw_timeline=*/true);
        if (static_cast<unsigned>(stream.index) < raw.format().nb_streams) {
            const std::int64_t exact =
                streams_of(raw.format())[stream.index]->duration + first->timestamp;
            length = std::abs(in_seconds(exact - length, stream.time_base)) < 2e-3 ? exact : length;
        }
    }
    return in_seconds(length, stream.time_base);
}

class FfmpegDecoder final : public Decoder {
public:
    FfmpegDecoder(Link& link, const std::string& track, Warnings& warnings)
        : warnings_(warnings),
          demuxer_(link),
          stream_(demuxer_.audio_track(track)),
          promised_s_(promised_seconds(demuxer_, stream_)),
          gapless_s_(gapless_seconds(link, demuxer_, stream_)),
          frames_(demuxer_, stream_),
          next_(frames_.read()) {
        const AVCodecParameters& codec = *stream_.codecpar;
        const std::string_view codec_name = avcodec_get_name(codec.codec_id);
        info_.pcm = codec_name.starts_with("pcm_");
        info_.tags = read_tags(demuxer_, stream_);
        if (demuxer_.format().duration > 0) {
            info_.likely_seconds = in_seconds(demuxer_.format().duration, microseconds);
        }
        if (demuxer_.has_video()) {
            info_.film = FilmTrack{stream_.index, 0};
        }
        if (!take_frame() && frame_.audio) {
            const auto samples = static_cast<AVSampleFormat>(frame_.audio->format);
            info_.floats = codec_name.starts_with("pcm_f") ||
                           (codec.codec_id == AV_CODEC_ID_WAVPACK && samples == AV_SAMPLE_FMT_FLTP);
            start_part();
            return;
        }
        if (frame_.after_damage || demuxer_.ended_early() || codec.sample_rate <= 0) {
            demuxer_.errors().fail(
                !link.size() && demuxer_.format_name() == "mov"
                    ? "its index is at its end, so it can be read only as a file, not from a pipe"
                    : fmt::format("cannot read it as audio: none of its {} decodes", codec_name));
        }
        info_.format = format_of(codec.sample_rate, codec.ch_layout);
    }

    std::size_t read(Block& out) override {
        std::size_t done = 0;
        while (done < out.frames() && in_part_) {
            if (silence_ == 0 && first_ == last_) {
                in_part_ = take_frame();
                if (in_part_) {
                    place_frame();
                }
                continue;
            }
            const std::size_t count =
                std::min(out.frames() - done, silence_ > 0 ? silence_ : last_ - first_);
            for (std::size_t channel = 0; channel < out.channels(); ++channel) {
                const std::span<float> to = out[channel].subspan(done, count);
                if (silence_ > 0) {
                    clear(to);
                } else {
                    copy_samples(*frame_.audio, channel, first_, to);
                }
            }
            if (silence_ > 0) {
                silence_ -= count;
            } else {
                first_ += count;
            }
            done += count;
        }
        return done;
    }

    bool next_part() override {
        if (frame_.audio) {
            start_part();
            return true;
        }
        const double rate = info_.format.sample_rate;
        // A lossy header may count the encoder's padding in, and MP4's is good to a millisecond.
        const double slack_s = !is_lossless(stream_.codecpar->codec_id) ? 3 * longest_frame_s_
                               : demuxer_.format_name() == "mov"        ? 2e-3
                                                                        : 0.5 / rate;
        if (promised_s_ && placed_s_ < *promised_s_ - slack_s) {
            warnings_.add_cut_short(std::llround(placed_s_ * rate),
                                    std::llround(*promised_s_ * rate));
        } else if (demuxer_.ended_early() ||
                   // All kinds of tags and junk follow MP3.
                   (frame_.after_damage && demuxer_.format_name() != "mp3")) {
            warnings_.add_cut_short();
        }
        return false;
    }

private:
    /// Whether the next frame goes on in the present format. Junk can pass for a frame of any
    /// format, so a new one counts only if the frame after it agrees.
    bool take_frame() {
        bool dropped = false;
        while (true) {
            frame_ = std::move(next_);
            frame_.after_damage = frame_.after_damage || dropped;
            if (!frame_.audio) {
                return false;
            }
            next_ = frames_.read();
            const PartFormat format = format_of(*frame_.audio);
            if (format == info_.format) {
                return true;
            }
            if (next_.audio ? format == format_of(*next_.audio) : info_.format.channels == 0) {
                return false;
            }
            dropped = true;
        }
    }

    void start_part() {
        info_.format = format_of(*frame_.audio);
        in_part_ = true;
        place_frame();
    }

    /// How much later than the end of the last frame this one is to play.
    double delay_s(double length_s) {
        const std::int64_t stamp = frame_.audio->best_effort_timestamp;
        if (stamp == AV_NOPTS_VALUE) {
            due_s_ = due_s_.value_or(0) + length_s;
            return 0;
        }
        const double stamp_s = in_seconds(stamp, stream_.time_base);
        if (!due_s_ && info_.film) {
            info_.film->start_s = stamp_s;
        }
        const double delay = stamp_s - due_s_.value_or(stamp_s);
        const double jitter =
            stream_.codecpar->codec_id == AV_CODEC_ID_VORBIS ? vorbis_jitter_s : jitter_s;
        if (info_.film && std::abs(delay) <= jitter) {
            due_s_ = stamp_s - delay + length_s;  // so that a slow drift adds up
            return 0;
        }
        due_s_ = stamp_s + length_s;
        // Without a picture to keep to, only a hole is filled.
        if (!info_.film) {
            return frame_.after_damage && delay > jitter && delay < longest_gap_s ? delay : 0;
        }
        const bool pause = !demuxer_.is_broadcast() && delay < info_.likely_seconds.value_or(0);
        if (delay < -longest_overlap_s || (delay > longest_gap_s && !pause)) {
            return 0;
        }
        if (delay < 0) {
            warnings_.add("its audio overlaps itself in time; cut that out, to stay in sync");
        }
        return delay;
    }

    void place_frame() {
        if (frame_.after_damage) {
            warnings_.add_damage(placed_s_);
        }
        const double rate = info_.format.sample_rate;
        last_ = frame_.audio->nb_samples;
        const double length_s = static_cast<double>(last_) / rate;
        longest_frame_s_ = std::max(longest_frame_s_, length_s);
        const std::int64_t delay = std::llround(delay_s(length_s) * rate) - overlap_;
        silence_ = std::max<std::int64_t>(delay, 0);
        first_ = std::clamp<std::int64_t>(-delay, 0, frame_.audio->nb_samples);
        overlap_ = std::max<std::int64_t>(-delay - frame_.audio->nb_samples, 0);
        placed_s_ += static_cast<double>(silence_ + last_ - first_) / rate;
        // Only the last frame is ever trimmed, so a wrong length loses next to nothing.
        if (gapless_s_ && !next_.audio && placed_s_ > *gapless_s_) {
            last_ -= std::min<std::size_t>(last_ - first_,
                                           std::llround((placed_s_ - *gapless_s_) * rate));
        }
    }

    Warnings& warnings_;
    Demuxer demuxer_;
    AVStream& stream_;
    std::optional<double> promised_s_;
    std::optional<double> gapless_s_;
    FrameReader frames_;
    FrameReader::Frame frame_;
    FrameReader::Frame next_;
    bool in_part_ = false;
    std::size_t silence_ = 0;  // to give before `frame_`
    std::size_t first_ = 0;    // what is left of `frame_`
    std::size_t last_ = 0;
    std::int64_t overlap_ = 0;     // still to cut out of the frames to come
    std::optional<double> due_s_;  // the timestamp that the next frame should have
    double placed_s_ = 0;
    double longest_frame_s_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> make_decoder(Link& link, const std::string& track, Warnings& warnings) {
    return std::make_unique<FfmpegDecoder>(link, track, warnings);
}

}  // namespace upmix::media::ffmpeg
