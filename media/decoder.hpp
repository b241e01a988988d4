#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "dsp/core/samples.hpp"
#include "media/link.hpp"
#include "media/positions.hpp"
#include "media/tags.hpp"
#include "media/warnings.hpp"

namespace upmix::media {

/// What holds for one part of a stream. A broadcast, say, changes between stereo and 5.1.
struct PartFormat {
    int sample_rate = 0;
    std::size_t channels = 0;
    SpeakerBits positions;  ///< Empty if the file names no speakers.

    bool operator==(const PartFormat&) const = default;
};

/// The audio track that is decoded, in a file with video.
struct FilmTrack {
    int stream;      ///< Its index among all of the file's streams.
    double start_s;  ///< When its first frame plays.
};

struct StreamInfo {
    PartFormat format;  ///< Of the present part.
    bool floats = false;
    bool pcm = false;
    Tags tags;
    std::optional<std::uint64_t> frames_at_most;
    std::optional<double> likely_seconds;
    std::optional<FilmTrack> film;
};

/// Decodes one `Link`. That, and the `Warnings`, must outlive it. Errors are `FileError`s.
class Decoder {
public:
    Decoder() = default;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    virtual ~Decoder() = default;

    [[nodiscard]] const StreamInfo& info() const noexcept { return info_; }

    /// Fills `out`, which has the format's channels, or only its start, and returns how many frames
    /// that is. It returns 0 at the end of a part.
    [[nodiscard]] virtual std::size_t read(Block& out) = 0;
    /// Moves on from the end of a part. At the end of the link it warns of what is missing, and
    /// returns false.
    [[nodiscard]] virtual bool next_part() = 0;

protected:
    StreamInfo info_;
};

struct DecodedFrame {
    PartFormat format;
    Block samples;
    bool damaged;  ///< Some of it had to be made up.
};

/// Decodes the frames of one codec, given one by one with no container.
class FrameDecoder {
public:
    virtual ~FrameDecoder() = default;

    /// Nothing if `bytes` do not decode.
    [[nodiscard]] virtual std::optional<DecodedFrame> decode(std::string_view bytes) = 0;
};

/// WAV, RF64 and Wave64. Null if the samples are compressed, as in ADPCM.
[[nodiscard]] std::unique_ptr<Decoder> make_wav_decoder(Link& link, Warnings& warnings);
[[nodiscard]] std::unique_ptr<Decoder> make_flac_decoder(Link& link, Warnings& warnings);

/// `samples`, except that where its stereo is really a bitstream, such as DTS or AC-3, this gives
/// what that decodes to, at the same time. `name` is the file's.
[[nodiscard]] std::unique_ptr<Decoder> with_bitstreams_decoded(std::unique_ptr<Decoder> samples,
                                                               std::string name,
                                                               Warnings& warnings);

}  // namespace upmix::media
