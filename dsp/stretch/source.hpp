#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"

namespace upmix {

/// A stream of audio that its consumer pulls. Stages for files are chained this way, as each may
/// read as far ahead as it likes, and give more or fewer frames than it takes. They allocate, and
/// are not for a real-time thread.
class AudioSource {
public:
    AudioSource() = default;
    AudioSource(const AudioSource&) = delete;
    AudioSource& operator=(const AudioSource&) = delete;
    virtual ~AudioSource() = default;

    [[nodiscard]] virtual std::size_t channels() const noexcept = 0;

    /// Fills `out`, which has `channels()`, or only its start, and returns how many frames that is.
    /// From the end on, and only then, it returns 0.
    [[nodiscard]] virtual std::size_t read(Block& out) = 0;
};

}  // namespace upmix
