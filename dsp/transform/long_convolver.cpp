#include "dsp/transform/long_convolver.hpp"

#include <algorithm>

namespace upmix {
namespace {

/// More makes a long response cheaper, and the hop that transforms a partition dearer.
constexpr std::size_t hops_per_long_partition = 8;

/// A long partition takes its own length to gather and again to work on, so the head lasts two.
std::size_t head_length(std::size_t hop, std::size_t taps) noexcept {
    const std::size_t head = 2 * hops_per_long_partition * hop;
    return taps > 2 * head ? head : taps;
}

}  // namespace

LongConvolver::LongConvolver(std::size_t hop, std::span<const float> taps, Simd simd)
    : head_(hop, taps.first(head_length(hop, taps.size())), simd) {
    if (const auto rest = taps.subspan(head_length(hop, taps.size())); !rest.empty()) {
        gathered_.resize(hops_per_long_partition * hop);
        due_.resize(gathered_.size());
        tail_.emplace(gathered_.size(), rest, simd);
    }
}

void LongConvolver::process(std::span<float> samples) noexcept {
    const std::size_t offset = step_ * samples.size();
    if (tail_) {
        if (step_ == 0) {
            tail_->feed(0, gathered_);
            tail_->analyse();
        }
        std::ranges::copy(samples, &gathered_[offset]);
    }
    head_.feed(0, samples);
    head_.analyse();
    head_.accumulate();
    head_.synthesise(samples);
    if (tail_) {
        add_scaled(samples, std::span(due_).subspan(offset), 1);
        tail_->accumulate(step_, hops_per_long_partition);
        step_ = (step_ + 1) % hops_per_long_partition;
        if (step_ == 0) {
            tail_->synthesise(due_);
        }
    }
}

void LongConvolver::reset() noexcept {
    head_.reset();
    if (tail_) {
        tail_->reset();
    }
    clear(gathered_);
    clear(due_);
    step_ = 0;
}

}  // namespace upmix
