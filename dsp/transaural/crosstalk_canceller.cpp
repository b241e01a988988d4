#include "dsp/transaural/crosstalk_canceller.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace upmix {
namespace {

/// Neighbours differ by 45 µs in their crosstalk's delay, so a mix of two is no comb.
constexpr std::array<float, 9> designed_spans_deg{10, 20, 30, 40, 50, 60, 70, 80, 90};

}  // namespace

CrosstalkCanceller::CrosstalkCanceller(const Timing& timing, const Layout& output,
                                       const TransauralParameters& parameters, Simd simd)
    : simd_(simd),
      designs_(design_crosstalk_filters(timing, designed_spans_deg)),
      span_deg_(timing, parameters.span_deg),
      strength_(timing, parameters.strength),
      responses_{{{designs_[0].near, designs_[0].far}, {designs_[0].far, designs_[0].near}}},
      convolver_(timing.hop, interpolate(), simd),
      output_(output.size(), timing.hop) {}

Block& CrosstalkCanceller::process(const Block& bed) noexcept {
    const std::size_t channels = output_.channels();
    convolver_.feed(0, bed[channels]);
    convolver_.feed(1, bed[channels + 1]);
    convolver_.analyse();
    convolver_.accumulate();
    convolver_.synthesise(output_[0], output_[1]);

    const Glide span_deg = span_deg_.next();
    const Glide strength = strength_.next();
    if (span_deg.from != span_deg.to || strength.from != strength.to) {
        convolver_.set_filters(0, interpolate(), SIZE_MAX);
        convolver_.fade_to_new_filters(output_[0], output_[1]);
    }

    for (std::size_t channel = 0; channel < channels; ++channel) {
        if (channel < responses_.size()) {
            add_scaled(output_[channel], bed[channel], Glide::steady(1), simd_);
        } else {
            std::ranges::copy(bed[channel], output_[channel].begin());
        }
    }
    return output_;
}

std::span<const StereoResponse> CrosstalkCanceller::interpolate() noexcept {
    constexpr float step_deg = designed_spans_deg[1] - designed_spans_deg[0];
    const float place = std::clamp((span_deg_.value() - designed_spans_deg[0]) / step_deg, 0.0F,
                                   static_cast<float>(designs_.size() - 1));
    const std::size_t below = std::min(static_cast<std::size_t>(place), designs_.size() - 2);
    const float way = place - static_cast<float>(below);
    const CrosstalkFilters& narrower = designs_[below];
    const CrosstalkFilters& wider = designs_[below + 1];

    // With no strength, each surround plays from its own side's speaker alone.
    const float strength = strength_.value();
    auto& [left, right] = responses_;
    for (std::size_t n = 0; n < narrower.near.size(); ++n) {
        const float near = std::lerp(narrower.near[n], wider.near[n], way);
        const float far = std::lerp(narrower.far[n], wider.far[n], way);
        left.left[n] = right.right[n] = std::lerp(n == 0 ? 1.0F : 0.0F, near, strength);
        left.right[n] = right.left[n] = strength * far;
    }
    return responses_;
}

void CrosstalkCanceller::set_parameters(const TransauralParameters& parameters) noexcept {
    span_deg_.set_target(parameters.span_deg);
    strength_.set_target(parameters.strength);
}

void CrosstalkCanceller::reset() noexcept {
    span_deg_.finish();
    strength_.finish();
    convolver_.set_filters(0, interpolate(), SIZE_MAX);
    convolver_.reset();
}

}  // namespace upmix
