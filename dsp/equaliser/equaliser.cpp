#include "dsp/equaliser/equaliser.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/optional_stage.hpp"

namespace upmix {
namespace {

/// 120 dB over full scale. Only boosts in series reach it, and the limiter could not square more.
constexpr float runaway_level = 1e6F;

}  // namespace

Equaliser::Equaliser(const Timing& timing, const EqDesign& design, Simd simd) {
    for (const EqDesign::Channel& wanted : design.channels) {
        channels_.emplace_back(timing, wanted, simd);
    }
    for (const auto& [from, to, filters] : design.crossfeeds) {
        crossfeeds_.push_back({from, to, Channel(timing, filters, simd), Samples(timing.hop)});
    }
}

void Equaliser::process(Block& speakers) noexcept {
    for (Crossfeed& crossfeed : crossfeeds_) {
        std::ranges::copy(speakers[crossfeed.from], crossfeed.hop.begin());
        crossfeed.filters.process(crossfeed.hop);
    }
    for (std::size_t channel = 0; channel < channels_.size(); ++channel) {
        channels_[channel].process(speakers[channel]);
    }
    for (const Crossfeed& crossfeed : crossfeeds_) {
        add_scaled(speakers[crossfeed.to], crossfeed.hop, 1);
    }
}

void Equaliser::reset() noexcept {
    for (Channel& channel : channels_) {
        channel.reset();
    }
    for (Crossfeed& crossfeed : crossfeeds_) {
        crossfeed.filters.reset();
    }
}

Equaliser::Channel::Channel(const Timing& timing, const EqDesign::Channel& design, Simd simd)
    : gain(design.gain), delay(design.delay_frames, timing.hop, simd) {
    const std::vector<Biquad>& wanted = design.sections;
    for (std::size_t n = 0; n < wanted.size(); n += 2) {
        const Biquad second = n + 1 < wanted.size() ? wanted[n + 1] : Biquad::identity();
        sections.emplace_back(std::array{wanted[n], second}, timing.rate(), simd);
    }
    if (!design.taps.empty()) {
        convolver.emplace(timing.hop, design.taps, simd);
    }
}

void Equaliser::Channel::process(std::span<float> samples) noexcept {
    delay.process(samples);
    for (BiquadPair& pair : sections) {
        pair.process(samples, samples);
    }
    if (convolver) {
        convolver->process(samples);
    }
    unsigned runaways = 0;
    for (float& sample : samples) {
        sample *= gain;
        runaways += std::abs(sample) < runaway_level ? 0 : 1;
    }
    if (runaways > 0) {
        clear(samples);
        reset();
    }
}

void Equaliser::Channel::reset() noexcept {
    delay.reset();
    for (BiquadPair& pair : sections) {
        pair.reset();
    }
    reset_if_on(convolver);
}

}  // namespace upmix
