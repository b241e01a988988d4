#pragma once

#include <cstddef>
#include <memory>

#include "dsp/stretch/source.hpp"

struct soxr;

namespace upmix {

/// Changes a stream's rate through libsoxr, with no delay.
class Resampler final : public AudioSource {
public:
    /// `ratio` is the frames given for each one taken. `source` must outlive this.
    Resampler(AudioSource& source, double ratio);

    [[nodiscard]] std::size_t channels() const noexcept override { return input_.channels(); }
    [[nodiscard]] std::size_t read(Block& out) override;

private:
    AudioSource& source_;
    std::unique_ptr<soxr, void (*)(soxr*)> resampler_;
    Block input_;
    std::size_t filled_ = 0;
    std::size_t taken_ = 0;
    bool drained_ = false;
};

}  // namespace upmix
