#include "dsp/transients/transient_splitter.hpp"

#include <algorithm>

namespace upmix {
namespace {

/// Short frames before an onset from which the steady sound is learnt: about 10 ms.
constexpr std::size_t learnt_frames = 7;

}  // namespace

TransientSplitter::TransientSplitter(const Timing& timing, Simd simd)
    : slot_(timing.slot),
      past_((learnt_frames + 1) * slot_),
      detector_(timing.sample_rate, slot_, simd),
      analyser_(slot_, simd),
      extrapolator_(slot_ + 1, simd),
      synthesiser_(slot_, simd),
      spectra_(slot_ + 1),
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
    input_.clear();
    attacks_.clear();
    stale_ = false;
    last_weight_ = 0;
    hops_with_attacks_ = 0;
}

void TransientSplitter::learn_before(std::size_t onset) noexcept {
    extrapolator_.forget();
    for (std::size_t frame = learnt_frames; frame-- > 0;) {
        analyse_up_to(past_ + onset - frame * slot_);
        extrapolator_.learn(spectra_);
    }
}

void TransientSplitter::lift(std::size_t slot_start, float weight) noexcept {
    analyse_up_to(past_ + slot_start + slot_);
    extrapolator_.keep_unexpected(spectra_, weight);
    const std::size_t from = attacks_.frames() / 2 + slot_start - slot_;
    synthesiser_.add_frame(spectra_, attacks_[0].subspan(from, 2 * slot_),
                           attacks_[1].subspan(from, 2 * slot_));
}

void TransientSplitter::analyse_up_to(std::size_t end) noexcept {
    analyser_.transform(input_[0].first(end).last(2 * slot_), input_[1].first(end).last(2 * slot_),
                        spectra_);
}

}  // namespace upmix
