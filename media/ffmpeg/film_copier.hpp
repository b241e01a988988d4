#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "media/ffmpeg/audio_converter.hpp"
#include "media/ffmpeg/film_edits.hpp"
#include "media/ffmpeg/retimer.hpp"
#include "media/ffmpeg/subtitle_converter.hpp"
#include "media/writer.hpp"

namespace upmix::media::ffmpeg {

/// Copies all of a film's streams, chapters and tags. It reads the film a second time, beside the
/// decoder, so nothing queues up however far the processing of the audio looks ahead.
class FilmCopier {
public:
    /// Adds the streams to `muxer`. That of `encoder` comes first among the audio, as the default
    /// track, and is called `title`.
    FilmCopier(const Film& film, Muxer& muxer, Encoder& encoder, const std::string& title,
               Warnings& warnings);

    /// Copies what plays before `seconds`.
    void copy_until(double seconds);
    /// Copies the rest, and returns the edit lists for `Muxer::finish`.
    [[nodiscard]] const EditLists& finish();

private:
    struct Track {
        AVStream* to = nullptr;  ///< Null unless its packets are copied.
        std::unique_ptr<SubtitleConverter> subtitles;
        std::unique_ptr<AudioConverter> audio;
        std::optional<double> last_s;
    };

    void add_upmix(const FilmTrack& source, Encoder& encoder, const std::string& title);
    void add_track(const AVStream& from, std::size_t audio_number);
    [[nodiscard]] AVStream* add_timed(const AVStream& from, std::size_t audio_number);
    [[nodiscard]] AVStream* add_untimed(const AVStream& from);
    [[nodiscard]] AVStream& add_copy(const AVStream& from);
    void set_title(AVStream& stream, const std::string& title) const;
    void copy_packet();

    Link& film_;
    Demuxer demuxer_;
    Muxer& muxer_;
    Warnings& warnings_;
    FilmEdits edits_;
    Retimer packets_;
    std::int64_t origin_us_ = 0;  // the time in the film that becomes 0
    std::vector<Track> tracks_;   // by the film's stream
    Owned<AVPacket> packet_ = own(av_packet_alloc());
    double copied_s_ = -HUGE_VAL;
};

}  // namespace upmix::media::ffmpeg
