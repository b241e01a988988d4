#include "dsp/speakers/bass_manager.hpp"

#include "dsp/core/units.hpp"
#include "dsp/speakers/linkwitz_riley.hpp"

namespace upmix {
namespace {

float lfe_gain(const BassParameters& parameters) noexcept {
    return db_to_gain(parameters.gain_db - lfe_playback_db);
}

// Sent bass adds to mains that still have theirs. A fourth-order filter is in anti-phase at the
// crossover and would cancel them by 6 dB. A second-order one gets there only once it is weak.
BiquadPair feed_low_pass(const BassParameters& parameters, float rate, Simd simd) noexcept {
    if (parameters.mode == BassMode::redirect) {
        return LinkwitzRiley(LinkwitzRiley::Pass::low, parameters.crossover_hz, rate, simd);
    }
    constexpr double corner_over_crossover = 0.77;  // with `BassFeed`, 6 dB down at the crossover
    return {{Biquad::low_pass(corner_over_crossover * parameters.crossover_hz), Biquad::identity()},
            rate,
            simd};
}

}  // namespace

BassManager::BassManager(const Timing& timing, const Layout& layout, const Parameters& parameters,
                         Simd simd)
    : simd_(simd),
      mode_(parameters.bass.mode),
      lfe_(layout.channel_of(Speaker::lfe).value()),
      low_pass_(feed_low_pass(parameters.bass, timing.rate(), simd)),
      gain_(timing, lfe_gain(parameters.bass)) {
    if (mode_ == BassMode::redirect) {
        const bool phantom_bass = parameters.voice.detect || !layout.has(Speaker::centre);
        redirect_.emplace(timing, layout, parameters.bass.crossover_hz, phantom_bass, simd);
    }
}

void BassManager::process(Block& speakers, std::span<float> feed) noexcept {
    if (mode_ == BassMode::off) {
        return;
    }
    low_pass_.process(feed, feed);
    if (redirect_) {
        redirect_->process(speakers, feed);
    }
    add_scaled(speakers[lfe_], feed, gain_.next(), simd_);
}

void BassManager::set_parameters(const BassParameters& parameters) noexcept {
    gain_.set_target(lfe_gain(parameters));
}

void BassManager::reset() noexcept {
    low_pass_.reset();
    if (redirect_) {
        redirect_->reset();
    }
    gain_.finish();
}

}  // namespace upmix
