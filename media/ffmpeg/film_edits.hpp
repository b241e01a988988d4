#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <vector>

#include "media/ffmpeg/demuxer.hpp"
#include "media/ffmpeg/muxer.hpp"
#include "media/mp4_movie.hpp"
#include "media/warnings.hpp"

namespace upmix::media::ffmpeg {

/// Carries over the edit lists of an MP4 film, which hide parts of its tracks.
///
/// FFmpeg marks the packets that are hidden, and can itself write one edit that hides a start. For
/// any more, an MP4 output gets every packet and the lists as they were. Another format gets only
/// the hidden pictures that others are decoded from, and a warning, as it will show them.
class FilmEdits {
public:
    /// All four must outlive this.
    FilmEdits(Link& film, Demuxer& demuxer, Muxer& muxer, Warnings& warnings);

    /// Where the packets to copy come from.
    [[nodiscard]] Demuxer& source() noexcept { return unedited_ ? *unedited_ : demuxer_; }
    /// How long the hidden pictures last that the output shows before the film's time 0.
    [[nodiscard]] std::int64_t lead_in_us() const noexcept { return lead_in_us_; }

    /// For a track that is copied, before the header is written.
    void mend_padding(AVCodecParameters& copy) const noexcept;

    /// Takes the contents of the next `packet` of `from`, and writes what is due to `to`.
    void write(AVPacket& packet, const AVStream& from, const AVStream& to);

    /// For the output's tracks, once all is written.
    [[nodiscard]] const EditLists& lists() const noexcept { return kept_; }

private:
    struct Track {
        bool started = false;  ///< A packet has been shown.
        std::vector<Owned<AVPacket>> hidden;
        std::int64_t shift = 0;
    };

    void keep_list(const AVPacket& first, const AVStream& from, const AVStream& to, Track& track);
    void warn_of_shown_pictures();

    Demuxer& demuxer_;
    Muxer& muxer_;
    Warnings& warnings_;
    EditLists lists_;
    EditLists kept_;
    std::unique_ptr<Demuxer> unedited_;
    std::int64_t lead_in_us_ = 0;
    std::map<int, Track> tracks_;  // by the film's stream
};

}  // namespace upmix::media::ffmpeg
