#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "dsp/core/samples.hpp"
#include "dsp/layout.hpp"
#include "media/decoder.hpp"
#include "media/formats.hpp"
#include "media/output_file.hpp"
#include "media/tags.hpp"

namespace upmix::media {

/// A film whose streams are to be copied, and the track that the new audio is made from.
struct Film {
    Link* link;
    FilmTrack track;
};

/// What a file's header says.
struct AudioDescription {
    int sample_rate;
    const Layout* layout;
    bool floats;  ///< Otherwise, and always in FLAC, samples are 24-bit integers.
    Tags tags;
    std::optional<std::uint64_t> frames;  ///< No more than this will come, if it is known.
    std::optional<Film> film{};
};

/// Encodes audio into an `OutputFile`, which must outlive it. Errors are `FileError`s.
class AudioWriter {
public:
    virtual ~AudioWriter() = default;

    /// Appends the first `frames` of `block`.
    virtual void write(const Block& block, std::size_t frames) = 0;
    /// Writes what is held back, and puts the true length in the header if the file is seekable.
    virtual void finish() = 0;
};

/// What cannot be carried over from the input goes to `warnings`, which must outlive the result.
[[nodiscard]] std::unique_ptr<AudioWriter> make_writer(OutputFile& file, const Encoding& encoding,
                                                       const AudioDescription& audio,
                                                       Warnings& warnings);

/// WAV, which becomes RF64 past 4 GiB.
[[nodiscard]] std::unique_ptr<AudioWriter> make_wav_writer(OutputFile& file,
                                                           const AudioDescription& audio);
[[nodiscard]] std::unique_ptr<AudioWriter> make_flac_writer(OutputFile& file,
                                                            const AudioDescription& audio,
                                                            Warnings& warnings);

}  // namespace upmix::media
