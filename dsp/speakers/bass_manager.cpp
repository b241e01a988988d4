#include "dsp/speakers/bass_manager.hpp"

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

float lfe_gain(const BassParameters& parameters) noexcept {
    return db_to_gain(parameters.gain_db - lfe_playback_db);
}

}  // namespace

BassManager::BassManager(const Timing& timing, const Layout& layout,
                         const BassParameters& parameters, Simd simd)
    : simd_(simd),
      mode_(parameters.mode),
      lfe_(layout.channel_of(Speaker::lfe).value()),
      low_pass_(LinkwitzRiley::Pass::low, parameters.crossover_hz, timing.rate(), simd),
      gain_(timing, lfe_gain(parameters)) {
    if (mode_ == BassMode::redirect) {
        redirect_.emplace(timing, layout, parameters.crossover_hz, simd);
    }
}

void BassManager::process(Block& speakers, std::span<const float> effects) noexcept {
    const std::span<float> lfe = speakers[lfe_];
    if (mode_ == BassMode::off) {
        clear(lfe);
    } else {
        low_pass_.process(lfe, lfe);
        if (redirect_) {
            redirect_->process(speakers);
        }
        scale(lfe, gain_.next(), simd_);
    }
    if (!effects.empty()) {
        add_scaled(lfe, effects, Glide::steady(1), simd_);
    }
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
