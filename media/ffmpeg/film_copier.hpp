#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "media/ffmpeg/demuxer.hpp"
#include "media/ffmpeg/encoder.hpp"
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

private:
    struct Track {
        AVStream* to = nullptr;  ///< Null if it is left out.
        std::unique_ptr<SubtitleConverter> converter;
        std::optional<double> last_s;
    };

    void add_upmix(const FilmTrack& source, Encoder& encoder, const std::string& title);
    void add_copy(const AVStream& from);
    void copy_parameters(const AVStream& from, AVStream& to) const;
    void copy_packet();

    Demuxer demuxer_;
    Muxer& muxer_;
    Warnings& warnings_;
    std::int64_t origin_us_ = 0;  // the time in the film that becomes 0
    std::vector<Track> tracks_;   // by the film's stream
    Owned<AVPacket> packet_ = own(av_packet_alloc());
    double copied_s_ = -HUGE_VAL;
};

}  // namespace upmix::media::ffmpeg
