#include "dsp/steering/surround_feed.hpp"

#include <cmath>

#include "dsp/downmix/routes.hpp"

namespace upmix {

SurroundFeed::SurroundFeed(const Timing& timing, const Layout& layout,
                           const SurroundParameters& parameters, Simd simd)
    : simd_(simd),
      channels_(surround_channels(layout)),
      decorrelator_(timing, parameters, channels_.size() / 2, simd),
      direct_delays_{DelayLine(decorrelator_.delay()), DelayLine(decorrelator_.delay())},
      decorrelated_(channels_.size(), timing.hop) {}

void SurroundFeed::process(const Block& ambience, Block& speakers) noexcept {
    decorrelator_.process(ambience, decorrelated_);
    vectorised(simd_, [&] {
        const float share = std::sqrt(2 / static_cast<float>(channels_.size()));
        for (std::size_t n = 0; n < channels_.size(); ++n) {
            const std::span<float> speaker = speakers[channels_[n]];
            if (n < direct_delays_.size()) {
                direct_delays_[n].process(speaker);
            } else {
                clear(speaker);
            }
            add_scaled(speaker, decorrelated_[n], share);
        }
    });
}

void SurroundFeed::reset() noexcept {
    decorrelator_.reset();
    for (DelayLine& delay : direct_delays_) {
        delay.reset();
    }
}

}  // namespace upmix
