#include "dsp/transients/transient_splitter.hpp"

#include <algorithm>

namespace upmix {
namespace {

/// Short frames before an onset from which the steady sound is learnt: about 10 ms.
constexpr std::size_t learnt_frames = 7;
/// So few frames can tell one partial in a bin from noise, and no more.
constexpr std::size_t live_order = 1;
/// See `TransientReplacer::Design`.
constexpr float live_kept_excess = 0.0F;
constexpr float live_replaced_excess = 0.5F;

}  // namespace

TransientSplitter::TransientSplitter(const Timing& timing, Simd simd, float noise_share,
                                     const Tuning& tuning)
    : slot_(timing.slot),
      past_((learnt_frames + 1) * slot_),
      detector_(timing.sample_rate, slot_, simd, tuning),
      analyser_(slot_, simd),
      predictor_(slot_ + 1, learnt_frames, live_order, simd),
      replacer_({TransientReplacer::Rule::wiener, slot_ + 1, 2, noise_share, live_kept_excess,
                 live_replaced_excess},
                simd),
      synthesiser_(slot_, simd),
      spectra_(slot_ + 1),
      tonal_(slot_ + 1),
      steady_power_(slot_ + 1),
      input_(2, past_ + timing.hop),
      attacks_(2, 2 * timing.hop) {}

bool TransientSplitter::process(const Block& stereo) noexcept {
    const std::size_t hop = stereo.frames();
    // After a pause all sound would seem a leap from silence, so the first hop is only learnt.
    const bool learning = stale_;
    if (stale_) {
        reset();
    }
    for (std::size_t side = 0; side < 2; ++side) {
        slide(input_[side], stereo[side]);
        if (hops_with_attacks_ > 0) {
            std::ranges::copy(attacks_[side].last(hop), attacks_[side].begin());
            clear(attacks_[side].last(hop));
        }
    }
    hops_with_attacks_ = std::max(hops_with_attacks_ - 1, 0);

    for (std::size_t start = 0; start < hop; start += slot_) {
        const TransientDetector::Verdict verdict =
            detector_.process(input_[0].subspan(past_ + start - 1, slot_ + 1),
                              input_[1].subspan(past_ + start - 1, slot_ + 1));
        if (learning) {
            detector_.accept_level();
            continue;
        }
        if (verdict.onset && last_weight_ == 0) {
            learn_before(start);
        }
        // A short frame spans this slot and the last, so its slopes cross-fade the region's ends.
        if (const float weight = std::max(verdict.weight, last_weight_); weight > 0) {
            lift(start, weight);
            hops_with_attacks_ = 2;
        }
        last_weight_ = verdict.weight;
    }
    return hops_with_attacks_ > 0;
}

void TransientSplitter::reset() noexcept {
    detector_.reset();
    replacer_.reset();
    input_.clear();
    attacks_.clear();
    stale_ = false;
    last_weight_ = 0;
    hops_with_attacks_ = 0;
}

void TransientSplitter::learn_before(std::size_t onset) noexcept {
    predictor_.forget();
    clear(steady_power_);
    for (std::size_t frame = learnt_frames; frame-- > 0;) {
        analyse_up_to(past_ + onset - frame * slot_);
        predictor_.learn(spectra_);
        spectra_.add_power_to(steady_power_, 1.0F / learnt_frames);
    }
    predictor_.fit();
}

void TransientSplitter::lift(std::size_t slot_start, float weight) noexcept {
    analyse_up_to(past_ + slot_start + slot_);
    predictor_.predict(tonal_);
    replacer_.keep_transient({&spectra_, 1}, {&tonal_, 1}, steady_power_, weight);
    const std::size_t from = attacks_.frames() / 2 + slot_start - slot_;
    synthesiser_.add_frame(spectra_, attacks_[0].subspan(from, 2 * slot_),
                           attacks_[1].subspan(from, 2 * slot_));
}

void TransientSplitter::analyse_up_to(std::size_t end) noexcept {
    analyser_.transform(input_[0].first(end).last(2 * slot_), input_[1].first(end).last(2 * slot_),
                        spectra_);
}

}  // namespace upmix
