#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>

#include "cli/audio/output_file.hpp"
#include "cli/audio/tags.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/layout.hpp"

namespace upmix::cli {

/// What a file's header says.
struct AudioDescription {
    int sample_rate;
    const Layout* layout;
    bool floats;  ///< Otherwise, and always in FLAC, samples are 24-bit integers.
    Tags tags;
    std::optional<std::uint64_t> frames;  ///< No more than this will come, if it is known.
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

using WriterFactory = std::unique_ptr<AudioWriter> (*)(OutputFile&, const AudioDescription&);

// libsndfile writes neither WAV to a pipe nor a channel mask to FLAC, hence these two.

/// WAV, which becomes RF64 past 4 GiB.
[[nodiscard]] std::unique_ptr<AudioWriter> make_wav_writer(OutputFile& file,
                                                           const AudioDescription& audio);
[[nodiscard]] std::unique_ptr<AudioWriter> make_flac_writer(OutputFile& file,
                                                            const AudioDescription& audio);

}  // namespace upmix::cli
