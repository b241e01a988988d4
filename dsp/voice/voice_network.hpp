#pragma once

#include <array>

#include "dsp/core/simd.hpp"
#include "dsp/voice/voice_features.hpp"
#include "dsp/voice/voice_weights.hpp"

namespace upmix::voice {

/// A recurrent path hears the whole spectrum and hands each band a few values of context. A small
/// layer that all bands share weighs those against the band's own features.
/// It must compute what training/network.py does.
class Network {
public:
    Network(const Weights& weights, Simd simd) noexcept : weights_(&weights), simd_(simd) {}

    /// Takes one hop's features, and gives the voice's share of each band.
    void process(const Features& features, MidSide& shares) noexcept;

private:
    using State = std::array<float, state_size>;
    using Context = std::array<float, context_size * band_count>;

    template <typename V>
    void encode(V v, const Features& features, State& encoded) const noexcept;
    template <typename V>
    void remember(V v, const State& encoded) noexcept;
    template <typename V>
    void judge_bands(V v, const Features& features, const Context& context,
                     MidSide& shares) const noexcept;

    const Weights* weights_;
    Simd simd_;
    State state_{};
};

}  // namespace upmix::voice
