#pragma once

#include <cstddef>

#include "dsp/parameters.hpp"

namespace upmix {

inline constexpr int min_sample_rate = 8'000;
inline constexpr int max_sample_rate = 192'000;

/// The sizes, in frames, that every stage shares. They follow the rate, so that they last about
/// as long at any rate.
struct Timing {
    int sample_rate;
    std::size_t slot;        ///< About 1.3 ms: a QMF step, and its number of bands. 64 at 48 kHz.
    std::size_t hop;         ///< What a stage gets per call, and half an STFT frame. Whole slots.
    std::size_t look_ahead;  ///< Of the limiter.
    /// Between steering a hop and rendering it, so that a short audio callback does only one of the
    /// two. A slot where the latency's limit leaves room for it, else 0.
    std::size_t pause;

    /// Throws `std::invalid_argument` for a rate outside the supported range.
    [[nodiscard]] static Timing choose(int sample_rate, Latency latency);

    [[nodiscard]] std::size_t bins() const noexcept { return hop + 1; }
    [[nodiscard]] float rate() const noexcept { return static_cast<float>(sample_rate); }
    [[nodiscard]] float bin_hz() const noexcept { return rate() / static_cast<float>(2 * hop); }
    [[nodiscard]] float hop_ms() const noexcept { return 1000 * static_cast<float>(hop) / rate(); }
    [[nodiscard]] float slot_ms() const noexcept {
        return 1000 * static_cast<float>(slot) / rate();
    }
    /// The nearest whole number of frames.
    [[nodiscard]] std::size_t frames(float milliseconds) const noexcept;

    /// A hop to gather a block, a hop of STFT overlap, the pause and the limiter.
    [[nodiscard]] std::size_t latency() const noexcept { return 2 * hop + pause + look_ahead; }
};

}  // namespace upmix
