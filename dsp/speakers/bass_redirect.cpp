#include "dsp/speakers/bass_redirect.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

// Several cycles of the lowest bass, so that the make-up gain does not follow the waveform.
constexpr float redirect_memory_ms = 120;

// The sum counts as cancelling when it keeps less than this share of the energy. Unrelated bass
// keeps all of it on average, and seldom under half by chance.
constexpr float cancelling_share = 0.5F;

// A feed that needs more gain than this is not the bass that went missing.
constexpr float largest_make_up = 2;

}  // namespace

BassRedirect::BassRedirect(const Timing& timing, const Layout& layout, float crossover_hz,
                           bool phantom_bass, Simd simd)
    : simd_(simd),
      forgetting_factor_(forgetting_factor(timing.hop_ms(), redirect_memory_ms)),
      centred_speakers_(phantom_bass ? 2 : 1),
      bass_(timing.hop),
      sum_(timing.hop) {
    using Pass = LinkwitzRiley::Pass;
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        if (layout.channels[channel].speaker != Speaker::lfe) {
            crossovers_.push_back({channel,
                                   {Pass::low, crossover_hz, timing.rate(), simd},
                                   {Pass::high, crossover_hz, timing.rate(), simd}});
        }
    }
}

void BassRedirect::process(Block& speakers, std::span<float> feed) noexcept {
    float removed = 0;
    clear(sum_);
    for (Crossover& crossover : crossovers_) {
        const std::span<float> main = speakers[crossover.channel];
        crossover.low.process(main, bass_);
        crossover.high.process(main, main);
        removed += dot_product(bass_, bass_, simd_);
        add_scaled(sum_, bass_, Glide::steady(1), simd_);
    }

    energies_ = {forgetting_factor_ * energies_.removed + removed,
                 forgetting_factor_ * energies_.sum + dot_product(sum_, sum_, simd_),
                 forgetting_factor_ * energies_.feed + dot_product(feed, feed, simd_),
                 forgetting_factor_ * energies_.sum_by_feed + dot_product(sum_, feed, simd_)};
    const Glide make_up{make_up_, make_up_gain()};
    make_up_ = make_up.to;
    scale(feed, make_up, simd_);
    add_scaled(feed, sum_, Glide::steady(1), simd_);
}

float BassRedirect::make_up_gain() const noexcept {
    const float missing = energies_.removed - energies_.sum / cancelling_share;
    if (missing <= 0) {
        return 0;
    }
    // Adding m times the feed adds the energy m²·feed + 2m·sum_by_feed. Two values of m add what
    // is missing; the one nearer the present gain spares the bass a change of polarity.
    const float per_feed = 1 / (energies_.feed + least_power);
    const float middle = clamped(-energies_.sum_by_feed * per_feed, -1, 1);
    const float spread = std::sqrt(squared(middle) + centred_speakers_ * missing * per_feed);
    const bool upper = make_up_ == 0 ? middle <= 0 : make_up_ > middle;
    return clamped(upper ? middle + spread : middle - spread, -largest_make_up, largest_make_up);
}

void BassRedirect::reset() noexcept {
    for (Crossover& crossover : crossovers_) {
        crossover.low.reset();
        crossover.high.reset();
    }
    energies_ = {};
    make_up_ = 0;
}

}  // namespace upmix
