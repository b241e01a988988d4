#include "dsp/speakers/speaker_trims.hpp"

#include <algorithm>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

float trim_gain(const Parameters& parameters, Speaker speaker) noexcept {
    const SpeakerParameters& own = parameters.speakers[index(speaker)];
    return (own.invert ? -1.0F : 1.0F) * db_to_gain(parameters.output.gain_db + own.trim_db);
}

}  // namespace

SpeakerTrims::SpeakerTrims(const Timing& timing, const Layout& layout, const Parameters& parameters,
                           Simd simd)
    : simd_(simd) {
    float farthest_m = 0;
    for (const Placement& place : layout.channels) {
        farthest_m = std::max(farthest_m, parameters.speakers[index(place.speaker)].distance_m);
    }
    const float last_ms = longest_lag_ms(parameters, layout);
    for (const Placement& place : layout.channels) {
        const SpeakerParameters& own = parameters.speakers[index(place.speaker)];
        const float nearer_m = own.distance_m > 0 ? farthest_m - own.distance_m : 0;
        const float early_ms = nearer_m / sound_m_per_ms + (last_ms - own.lag_ms);
        channels_.push_back({place.speaker, Ramp(timing, trim_gain(parameters, place.speaker)),
                             FractionalDelay(early_ms * timing.rate() / 1000, timing.hop, simd)});
    }
}

void SpeakerTrims::process(Block& speakers) noexcept {
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        channels_[channel].delay.process(speakers[channel]);
        scale(speakers[channel], channels_[channel].gain.next(), simd_);
    }
}

void SpeakerTrims::set_parameters(const Parameters& parameters) noexcept {
    for (Channel& channel : channels_) {
        channel.gain.set_target(trim_gain(parameters, channel.speaker));
    }
}

void SpeakerTrims::reset() noexcept {
    for (Channel& channel : channels_) {
        channel.gain.finish();
        channel.delay.reset();
    }
}

}  // namespace upmix
