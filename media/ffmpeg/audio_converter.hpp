#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "media/decoder.hpp"
#include "media/ffmpeg/encoder.hpp"

namespace upmix::media::ffmpeg {

/// Keeps an audio track that the container cannot hold as it is, such as the LPCM of a DVD, by
/// decoding it and storing its samples in a lossless codec.
class AudioConverter {
public:
    /// `from` is the audio track `number` of `film`, counted from 1. Throws an `UnfitContainer` if
    /// `muxer` has no codec for it. `film` and `muxer` must outlive this.
    AudioConverter(Link& film, std::size_t number, const AVStream& from, Muxer& muxer);

    /// `origin_s` is the time in the film that becomes 0.
    [[nodiscard]] AVStream& add_stream(double origin_s);
    /// Converts what plays before `seconds`.
    void convert_until(double seconds);

    /// Complete at the end of the track.
    [[nodiscard]] const Warnings& warnings() const noexcept { return warnings_; }

private:
    Muxer& muxer_;
    std::string what_;
    Warnings warnings_;
    std::unique_ptr<Decoder> decoder_;
    Encoder encoder_;
    Block block_;
    bool ended_ = false;
};

}  // namespace upmix::media::ffmpeg
