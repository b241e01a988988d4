#include "dsp/headphones/reverb_send.hpp"

#include <algorithm>
#include <array>

namespace upmix {
namespace {

// In the order of `Speaker`. The three fronts, which share the most sound, are furthest apart.
constexpr std::array<float, speaker_count> send_delays_ms{0.0F, 7.3F, 3.1F, 0.0F, 5.2F, 1.3F, 2.2F,
                                                          6.1F, 4.4F, 1.8F, 5.6F, 6.7F, 0.7F};
constexpr float longest_send_delay_ms = std::ranges::max(send_delays_ms);

}  // namespace

ReverbSend::ReverbSend(const Timing& timing, std::span<const Layout* const> speakers,
                       std::size_t pre_delay, Simd simd)
    : simd_(simd), hop_(timing.hop), sum_(hop_ + pre_delay + timing.frames(longest_send_delay_ms)) {
    std::size_t channel = 0;
    for (const Layout* layout : speakers) {
        for (const Placement& place : layout->channels) {
            if (place.speaker != Speaker::lfe) {
                taps_.push_back({channel, pre_delay + delay_of(place.speaker, timing)});
            }
            ++channel;
        }
    }
}

std::size_t ReverbSend::delay_of(Speaker speaker, const Timing& timing) noexcept {
    return timing.frames(send_delays_ms[index(speaker)]);
}

std::span<const float> ReverbSend::process(const Block& speakers,
                                           const std::vector<bool>& sounding) noexcept {
    if (std::ranges::any_of(taps_, [&](const Tap& tap) { return sounding[tap.channel]; })) {
        frames_to_sound_ = sum_.size() + hop_;
    } else if (frames_to_sound_ == 0) {
        return {};
    }
    frames_to_sound_ -= std::min(frames_to_sound_, hop_);
    const std::span<float> sum(sum_);
    std::ranges::copy(sum.subspan(hop_), sum.begin());
    clear(sum.last(hop_));
    vectorised(simd_, [&] {
        for (const Tap& tap : taps_) {
            if (sounding[tap.channel]) {
                add_scaled(sum.subspan(tap.delay, hop_), speakers[tap.channel], 1);
            }
        }
    });
    return sum.first(hop_);
}

}  // namespace upmix
