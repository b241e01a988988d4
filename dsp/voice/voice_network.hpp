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

    /// Takes one hop's features, and gives the voice's share of each band. Returns the activity:
    /// the chance that someone is speaking or singing.
    [[nodiscard]] float process(const Features& features, MidSide& shares) noexcept;
    /// The same, but the shares are those of the hop `before`. Hearing how a sound goes on makes
    /// them better.
    [[nodiscard]] float process_late(const Features& before, const Features& features,
                                     MidSide& shares) noexcept;

private:
    using State = std::array<float, state_size>;

    /// The `frames` end with the present one.
    template <std::size_t Frames>
    [[nodiscard]] float judge(const Head<Frames>& head,
                              const std::array<const Features*, Frames>& frames,
                              MidSide& shares) noexcept;
    template <typename V>
    void encode(V v, const Features& features, State& encoded) const noexcept;
    template <typename V>
    void remember(V v, const State& encoded) noexcept;

    const Weights* weights_;
    Simd simd_;
    State state_{};
};

}  // namespace upmix::voice
