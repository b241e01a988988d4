#include "dsp/native/ambience_expander.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "dsp/core/units.hpp"

namespace upmix {

std::vector<AmbienceExpander> AmbienceExpander::for_layout(const Timing& timing,
                                                           const Layout& layout,
                                                           const Parameters& parameters, Simd simd,
                                                           const Tuning& tuning) {
    const auto is_ahead = [](const SpeakerPair& pair) { return pair.place.azimuth_deg < 90; };
    const std::vector<SpeakerPair> around = surrounding_pairs(layout);
    std::vector<SpeakerPair> sources{{0, 1, layout.channels.front()}};
    std::ranges::copy_if(around, std::back_inserter(sources), [](const SpeakerPair& pair) {
        return pair.place.zone() == Zone::surround && pair.left != pair.right;
    });

    std::vector<AmbienceExpander> expanders;
    for (const SpeakerPair& source : sources) {
        std::vector<SpeakerPair> targets;
        std::ranges::copy_if(around, std::back_inserter(targets), [&](const SpeakerPair& pair) {
            return pair.left != source.left && is_ahead(pair) == is_ahead(source);
        });
        if (!targets.empty()) {
            expanders.push_back({timing, source, std::move(targets), parameters, simd, tuning});
        }
    }
    return expanders;
}

AmbienceExpander::AmbienceExpander(const Timing& timing, const SpeakerPair& source,
                                   std::vector<SpeakerPair> targets, const Parameters& parameters,
                                   Simd simd, const Tuning& tuning)
    : simd_(simd),
      parameters_(parameters),
      source_(source),
      targets_(std::move(targets)),
      gains_(targets_.size(), Ramp(timing, 0)),
      bands_(timing),
      no_voice_(bands_.size()),
      steerer_(FrameSteerer::for_steady_sound(timing, Steering::primary, simd, tuning)),
      synthesiser_(timing.hop, simd),
      decorrelator_(timing, parameters.surround, targets_.size(), simd, tuning),
      pair_(timing.bins()),
      ambience_spectra_(timing.bins()),
      ambience_(2, timing.hop),
      decorrelated_(2 * targets_.size(), timing.hop) {}

bool AmbienceExpander::plan(ChannelSet playing) noexcept {
    const auto plays = [playing](const SpeakerPair& pair) {
        return playing[pair.left] || playing[pair.right];
    };
    // A top pair takes `height.ambience` of what a pair at ear level would.
    const auto weight = [&](const SpeakerPair& pair) {
        const float of_zone = pair.place.zone() == Zone::top ? parameters_.height.ambience : 1;
        return plays(pair) ? 0 : of_zone * pair.speakers() / 2;
    };
    float total = 0;
    for (const SpeakerPair& target : targets_) {
        total += weight(target);
    }
    demand_.ambience = parameters_.surround.ambience * std::min(total, 1.0F);
    for (std::size_t n = 0; n < targets_.size(); ++n) {
        const bool top = targets_[n].place.zone() == Zone::top;
        const float level = top ? db_to_gain(parameters_.height.gain_db) : 1;
        gains_[n].set_target(total > 0 ? level * std::sqrt(weight(targets_[n]) / total) : 0);
    }

    const bool was_working = working_;
    const bool fading = was_working && !std::ranges::all_of(gains_, [](const Ramp& gain) {
                            return gain.rests_at(0);
                        });
    working_ = plays(source_) && (total > 0 || fading);
    if (working_ && !was_working) {
        steerer_.reset();
        synthesiser_.reset();
        decorrelator_.reset();
        std::ranges::for_each(gains_, &Ramp::finish);
    }
    return working_;
}

void AmbienceExpander::extract(ChannelSpectra& spectra) noexcept {
    if (!working_) {
        return;
    }
    const auto exchange = [&] {
        std::swap(pair_.left, spectra[source_.left]);
        std::swap(pair_.right, spectra[source_.right]);
    };
    exchange();
    steerer_.steer(pair_, {.time_ms = parameters_.centre.time_ms}, demand_, no_voice_);
    apply_mix(bands_, steerer_.mix().ambience, pair_, ambience_spectra_, simd_);
    apply_mix(bands_, steerer_.mix().fronts, pair_, pair_, simd_);
    exchange();
}

void AmbienceExpander::fill(Block& speakers) noexcept {
    if (!working_) {
        return;
    }
    synthesiser_.process(ambience_spectra_, ambience_[0], ambience_[1]);
    decorrelator_.process(ambience_, decorrelated_);
    for (std::size_t n = 0; n < targets_.size(); ++n) {
        const Glide gain = gains_[n].next();
        for (std::size_t side = 0; side < 2; ++side) {
            add_scaled(speakers[targets_[n].channel(side)], decorrelated_[2 * n + side], gain,
                       simd_);
        }
    }
}

}  // namespace upmix
