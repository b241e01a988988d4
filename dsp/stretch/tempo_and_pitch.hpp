#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "dsp/stretch/resampler.hpp"
#include "dsp/stretch/source.hpp"
#include "dsp/stretch/stretcher.hpp"

namespace upmix {

inline constexpr double min_tempo = 0.25;
inline constexpr double max_tempo = 4;
inline constexpr double max_pitch_semitones = 24;

/// How long `frames` last at `tempo`.
[[nodiscard]] std::uint64_t frames_at_tempo(std::uint64_t frames, double tempo) noexcept;

/// Changes a stream's tempo and its pitch, each without the other, in constant memory. The result
/// starts with the input, and is `frames_at_tempo` long.
class TempoAndPitch final : public AudioSource {
public:
    /// A `tempo` of 2 is twice as fast. `source` must outlive this. Throws `std::invalid_argument`
    /// outside the limits above. `noise_share` is `transients.noise`.
    TempoAndPitch(AudioSource& source, int sample_rate, double tempo, double semitones,
                  float noise_share = 0);

    [[nodiscard]] std::size_t channels() const noexcept override { return stretcher_.channels(); }
    [[nodiscard]] std::size_t read(Block& out) override;

private:
    double tempo_;
    Stretcher stretcher_;
    std::optional<Resampler> resampler_;
    std::uint64_t delivered_ = 0;
};

}  // namespace upmix
