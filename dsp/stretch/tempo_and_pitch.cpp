#include "dsp/stretch/tempo_and_pitch.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace upmix {
namespace {

double frequency_ratio(double semitones) noexcept {
    return std::exp2(semitones / 12);
}

// Resampling raises the pitch by shortening the sound, so the stretch makes up for that too.
double stretch_for(double tempo, double semitones) {
    if (!(tempo >= min_tempo && tempo <= max_tempo && std::abs(semitones) <= max_pitch_semitones)) {
        throw std::invalid_argument("the tempo or the pitch is out of range");
    }
    return frequency_ratio(semitones) / tempo;
}

}  // namespace

std::uint64_t frames_at_tempo(std::uint64_t frames, double tempo) noexcept {
    return static_cast<std::uint64_t>(std::round(static_cast<double>(frames) / tempo));
}

TempoAndPitch::TempoAndPitch(AudioSource& source, int sample_rate, double tempo, double semitones,
                             float noise_share)
    : tempo_(tempo), stretcher_(source, sample_rate, stretch_for(tempo, semitones), noise_share) {
    if (semitones != 0) {
        resampler_.emplace(stretcher_, 1 / frequency_ratio(semitones));
    }
}

std::size_t TempoAndPitch::read(Block& out) {
    std::uint64_t frames = resampler_ ? resampler_->read(out) : stretcher_.read(out);
    if (const auto length = stretcher_.input_length()) {
        frames = std::min(frames, frames_at_tempo(*length, tempo_) - delivered_);
    }
    delivered_ += frames;
    return frames;
}

}  // namespace upmix
