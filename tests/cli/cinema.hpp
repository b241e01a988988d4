#pragma once

#include <string>
#include <vector>

#include "tests/cli/workshop.hpp"

namespace upmix::test {

/// Options of FFmpeg.
inline const std::string some_video = " -f lavfi -i testsrc=s=64x48:r=25:d=1.2 ";
inline const std::string with_b_frames = " -c:v mpeg4 -bf 2 ";
inline const std::string with_h264 = " -c:v libx264 -bf 3 -g 12 -x264-params b-adapt=0 ";
inline const std::string with_hevc =
    " -pix_fmt yuv420p -s 64x64 -c:v libx265 -preset ultrafast"
    " -x265-params log-level=none:keyint=12:pools=none ";

/// A `Workshop` for films.
class Cinema : public Workshop {
public:
    /// Makes burst.wav: a second of silence, with a burst in the left channel at 0.7 s.
    Cinema();

    /// From the first picture to the burst in an audio track, as a player would time it.
    [[nodiscard]] double burst_s(const std::string& name, int track = 0) const;
    /// When each picture is shown, in the order in which a decoder gives them.
    [[nodiscard]] std::vector<double> picture_times(const std::string& name) const;
    /// Checks that the pictures are those of `source`, shown 25 to the second.
    void check_pictures(const std::string& name, const std::string& source) const;

    /// A checksum of the samples in an audio track.
    [[nodiscard]] std::string samples(const std::string& name, int track) const;
    /// The times and checksums of the packets that `maps` choose.
    [[nodiscard]] std::string packets(const std::string& name, const std::string& maps) const;
};

}  // namespace upmix::test
