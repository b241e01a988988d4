#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "dsp/stretch/source.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {

class MemorySource final : public AudioSource {
public:
    explicit MemorySource(Audio audio) : audio_(std::move(audio)) {}

    [[nodiscard]] std::size_t channels() const noexcept override { return audio_.size(); }
    [[nodiscard]] std::size_t read(Block& out) override {
        const std::size_t frames = std::min(out.frames(), audio_.front().size() - position_);
        for (std::size_t channel = 0; channel < channels(); ++channel) {
            std::copy_n(audio_[channel].data() + position_, frames, out[channel].begin());
        }
        position_ += frames;
        return frames;
    }
    [[nodiscard]] std::size_t position() const noexcept { return position_; }

private:
    Audio audio_;
    std::size_t position_ = 0;
};

/// A pitch pipe: 311 Hz and its next three harmonics.
inline Signal pitch_pipe(double seconds) {
    Signal note = silence(seconds);
    for (const double harmonic : {1, 2, 3, 4}) {
        note = mixed(note, sine(311 * harmonic, seconds), static_cast<float>(0.6 / harmonic));
    }
    return note;
}

/// Bursts of noise that start at `times_s` and die away with a time constant of `decay_s`.
inline Signal castanets(double seconds, std::span<const double> times_s, double decay_s = 0.0015,
                        float gain = 5) {
    Signal hits = silence(seconds);
    const Signal noise = white_noise(seconds, 7);
    for (const double time : times_s) {
        const std::size_t onset = frames_in(time);
        for (std::size_t n = onset; n < std::min(hits.size(), frames_in(time + 9 * decay_s)); ++n) {
            const double age_s = static_cast<double>(n - onset) / default_rate;
            hits[n] += gain * noise[n] * static_cast<float>(std::exp(-age_s / decay_s));
        }
    }
    return hits;
}

}  // namespace upmix::test
