#include "dsp/render/stem_renderer.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

enum StemPair : std::size_t { direct_pair, mono_pair, matrix_pair, ambience_pair, stem_pairs };

/// The part of the ambience stem's power that each speaker of `zone` plays.
float ambience_share(const Layout& layout, Zone zone, const HeightParameters& height) noexcept {
    const float up = layout.count(Zone::top) > 0 ? height.ambience : 0;
    return (zone == Zone::top ? up : 1 - up) / static_cast<float>(layout.count(zone));
}

}  // namespace

StemDemand demand_for(const Layout& layout, const Parameters& parameters) noexcept {
    StemDemand demand;
    demand.centre_gain = db_to_gain(parameters.centre.gain_db);
    if (layout.has(Speaker::centre)) {
        demand.to_centre = std::sin((1 - parameters.centre.width) * pi / 2);
        demand.to_phantom = std::sin(parameters.centre.width * pi / 2);
    }
    if (layout.count(Zone::surround) > 0) {
        demand.matrix = 1;
        demand.ambience = parameters.surround.ambience;
    }
    return demand;
}

StemRenderer::StemRenderer(const Timing& timing, const Layout& layout, const Parameters& parameters,
                           Simd simd, const Tuning& tuning)
    : layout_(&layout),
      simd_(simd),
      pairs_(surrounding_pairs(layout)),
      gains_(pairs_.size(), {Ramp(timing, 0), Ramp(timing, 0), Ramp(timing, 0)}),
      synthesiser_(timing.hop, simd, stem_pairs),
      ambience_(2, timing.hop),
      decorrelated_(2 * pairs_.size(), timing.hop),
      late_(parameters.surround.direct > 0 ? 4 : 2, timing.hop),
      unused_(timing.hop) {
    if (!pairs_.empty()) {
        decorrelator_.emplace(timing, parameters.surround, pairs_.size(), simd, tuning);
        delays_.assign(late_.channels(), DelayLine(decorrelator_->delay()));
    }
    set_parameters(parameters);
    reset();
}

void StemRenderer::process(const Stems& stems, Block& speakers) noexcept {
    const auto channel = [&](Speaker speaker) {
        const auto found = layout_->channel_of(speaker);
        return found ? speakers[*found] : std::span<float>(unused_);
    };
    synthesiser_.process(stems.direct, speakers[0], speakers[1], direct_pair);
    if (layout_->has(Speaker::centre) || layout_->has(Speaker::lfe)) {
        synthesiser_.process(stems.centre_and_bass, channel(Speaker::centre), channel(Speaker::lfe),
                             mono_pair);
    }
    if (decorrelator_) {
        render_surrounds(stems, speakers);
    }
}

void StemRenderer::render_surrounds(const Stems& stems, Block& speakers) noexcept {
    synthesiser_.process(stems.ambience, ambience_[0], ambience_[1], ambience_pair);
    decorrelator_->process(ambience_, decorrelated_);
    synthesiser_.process(stems.matrix, late_[0], late_[1], matrix_pair);
    for (std::size_t side = 0; side + 2 < late_.channels(); ++side) {
        scale(speakers[side], Glide::steady(front_gain_), simd_);
        std::ranges::copy(speakers[side], late_[side + 2].begin());
    }
    vectorised(simd_, [this] {
        for (std::size_t row = 0; row < delays_.size(); ++row) {
            delays_[row].process(late_[row]);
        }
    });

    for (std::size_t n = 0; n < pairs_.size(); ++n) {
        const SpeakerPair& pair = pairs_[n];
        const Glide ambience = gains_[n].ambience.next();
        copy_scaled(speakers[pair.left], decorrelated_[2 * n], ambience, simd_);
        if (pair.right == pair.left) {
            add_scaled(speakers[pair.right], decorrelated_[2 * n + 1], ambience, simd_);
        } else {
            copy_scaled(speakers[pair.right], decorrelated_[2 * n + 1], ambience, simd_);
        }
        const auto play = [&](std::size_t left, Glide gain) {
            for (std::size_t side = 0; side < 2 && gain != Glide::steady(0); ++side) {
                add_scaled(speakers[pair.channel(side)], late_[left + side], gain, simd_);
            }
        };
        play(0, gains_[n].matrix.next());
        play(2, gains_[n].direct.next());
    }
}

float StemRenderer::ambience_energy(std::size_t channel) const noexcept {
    float energy = 0;
    for (std::size_t row = 0; row < decorrelated_.channels(); ++row) {
        if (pairs_[row / 2].channel(row % 2) == channel) {
            energy += squared(gains_[row / 2].ambience.value()) *
                      dot_product(decorrelated_[row], decorrelated_[row], simd_);
        }
    }
    return energy;
}

void StemRenderer::set_parameters(const Parameters& parameters) noexcept {
    const float direct = late_.channels() > 2 ? parameters.surround.direct : 0;
    float copies = 0;
    for (std::size_t n = 0; n < pairs_.size(); ++n) {
        const Zone zone = pairs_[n].place.zone();
        const float level =
            db_to_gain(zone == Zone::top ? parameters.height.gain_db : parameters.surround.gain_db);
        // A speaker that plays both sides takes half the power of each.
        const float speakers = pairs_[n].speakers();
        gains_[n].ambience.set_target(
            level * std::sqrt(speakers * ambience_share(*layout_, zone, parameters.height)));
        gains_[n].matrix.set_target(n == 0 ? level : 0);
        gains_[n].direct.set_target(level * direct * std::sqrt(speakers / 2));
        copies += speakers / 2;
    }
    front_gain_ = 1 / std::sqrt(1 + copies * squared(direct));
}

void StemRenderer::reset() noexcept {
    synthesiser_.reset();
    if (decorrelator_) {
        decorrelator_->reset();
    }
    for (DelayLine& delay : delays_) {
        delay.reset();
    }
    for (PairGains& gains : gains_) {
        gains.ambience.finish();
        gains.matrix.finish();
        gains.direct.finish();
    }
}

}  // namespace upmix
