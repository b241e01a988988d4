#pragma once

#include <cmath>
#include <numbers>

#include "dsp/core/complex.hpp"
#include "dsp/core/fast_math.hpp"

/// The comb-free downmix of one bin. Equation numbers are those of EP 3 050 054.
namespace upmix::downmix {

/// The statistics of two signals X1 and X2, scaled so that their powers sum to one.
struct Pair {
    float first;    ///< The power of X1.
    float second;   ///< The power of X2.
    Complex cross;  ///< The mean of X2 times the conjugate of X1.

    [[nodiscard]] Pair swapped() const noexcept { return {second, first, cross.conjugate()}; }
    /// 0 for unrelated signals, and 1 when either predicts the other.
    [[nodiscard]] float coherence() const noexcept {
        return std::sqrt(lesser(cross.power() / (first * second + least_power), 1.0F));
    }
};

/// A downmix: `first`·X1 + `second`·X2.
struct Weights {
    Complex first;
    Complex second;

    [[nodiscard]] float power(const Pair& pair) const noexcept {
        return first.power() * pair.first + second.power() * pair.second +
               2 * (second * first.conjugate() * pair.cross).re;
    }
};

/// The generalised logistic function (20).
struct Logistic {
    float lower = 0;  ///< The asymptotes, A_l and A_u.
    float upper = 1;
    float at_midpoint = 0.5F;  ///< Y_0.
    float growth_rate = 12;    ///< R. At 12 it is within 1% of its asymptotes at both ends of (21).
    float asymmetry = 1;       ///< v.
    float midpoint = 0;        ///< -M.

    [[nodiscard]] float operator()(float x) const noexcept {
        const float decay = fast_pow(std::numbers::e_v<float>, -growth_rate * (x - midpoint));
        const float scale = fast_pow(upper / at_midpoint, asymmetry) - 1;
        return lower + (upper - lower) * fast_pow(1 + scale * decay, -1 / asymmetry);
    }
};

/// The weight γ: what share of the prediction is cancelled. Suppression takes over as the signals
/// grow alike, in proportion (19) or, more abruptly, along the logistic function (21).
[[nodiscard]] inline float linear_weight(float coherence) noexcept {
    return 1 - coherence;
}
[[nodiscard]] inline float logistic_weight(float coherence) noexcept {
    return 1 - Logistic{}(coherence - 0.5F);
}

/// The Wiener gain that suppresses what is left of X1 in X2 once the share `cancelled` of it has
/// been subtracted (18). With nothing cancelled this is (11).
[[nodiscard]] inline float suppression(float coherence, float cancelled) noexcept {
    const float unrelated = 1 - coherence * coherence;
    const float residue = (1 - cancelled) * coherence;
    return unrelated / (unrelated + residue * residue + least_power);
}

/// The patent's mix (2), with X1 as the reference: X2 is rid of what X1 predicts by cancellation
/// (3, 6) and suppression, and X1 is scaled to make up the energy (33).
///
/// Both gains come multiplied by the power of X1. Bare, they have no bound as X1 falls silent.
[[nodiscard]] inline Weights mix_around_first(const Pair& pair, float coherence,
                                              float cancelled) noexcept {
    const float kept = suppression(coherence, cancelled);
    const float extracted_power = kept * pair.second * (1 - coherence * coherence);
    const float energy_scale = std::sqrt(pair.first * greater(1 - extracted_power, 0.0F));
    return {Complex{energy_scale, 0} + pair.cross * (-kept * cancelled), {kept * pair.first, 0}};
}

/// The direction of `target` when `share` is 1 and no rotation when it is 0, with magnitude 1.
[[nodiscard]] inline Complex rotation_towards(const Complex& target, float share) noexcept {
    // Halfway to -1 there is no direction. The offset picks one.
    constexpr float offset = 1e-9F;
    const Complex between{1 - share + share * target.re, share * target.im + offset};
    return between * (1 / std::sqrt(between.power() + least_power));
}

/// The coherences over which phase alignment (14) sets in, in place of the switch of (22). Any
/// lower, and it would follow the chance likeness of unrelated signals.
inline constexpr float align_from = 0.25F;
inline constexpr float align_fully = 0.55F;

/// The shares of the power over which X2 takes over the phase of the mix: 6 to 13 dB above X1.
/// Any lower, and ordinary panning would move the phase to and fro.
inline constexpr float hand_over_from = 0.8F;
inline constexpr float hand_over_fully = 0.95F;

/// The gains whose mix has the power of both signals together. `cancelled` is the weight γ.
[[nodiscard]] inline Weights comb_free_mix(const Pair& pair, float cancelled) noexcept {
    const float coherence = pair.coherence();
    const Complex lead =
        rotation_towards(pair.cross * (1 / std::sqrt(pair.cross.power() + least_power)),
                         rising(coherence, align_from, align_fully));
    const Pair aligned{pair.first, pair.second, pair.cross * lead.conjugate()};

    // Each signal is the reference in proportion to its power, so neither side is favoured and a
    // fading one hands over.
    const Weights forth = mix_around_first(aligned, coherence, cancelled);
    const Weights back = mix_around_first(aligned.swapped(), coherence, cancelled);
    const Weights both{forth.first + back.second, forth.second + back.first};

    // (33) takes the extracted signal to be unrelated to the reference, which is only nearly so.
    const Complex trim =
        rotation_towards(lead, rising(pair.second, hand_over_from, hand_over_fully)) *
        (1 / std::sqrt(both.power(aligned) + least_power));
    return {both.first * trim, both.second * trim * lead.conjugate()};
}

/// Scales the part of `mix` that X1 does not predict by `gain`, which is G_Eu (29), and X1 so that
/// the power stays as it was (33).
///
/// A reference that is handing over cannot make up the power, so the gain then returns to 1. Nor
/// does it rise so far that the reference loses more than 6 dB.
[[nodiscard]] inline Weights with_unrelated_gain(const Weights& mix, const Pair& pair,
                                                 float gain) noexcept {
    constexpr float most_taken = 0.75F;
    const Complex prediction = pair.cross * (1 / greater(pair.first, 1 - hand_over_fully));
    const float unrelated =
        mix.second.power() * greater(pair.second - (prediction * pair.cross.conjugate()).re, 0);
    const float share = unrelated / greater(1 - unrelated, least_power);
    const float wanted = 1 + (gain - 1) * rising(pair.second, hand_over_fully, hand_over_from);
    const float unrelated_gain = lesser(wanted, std::sqrt(1 + most_taken / (share + least_power)));
    const float reference_gain = std::sqrt(1 + (1 - squared(unrelated_gain)) * share);
    return {
        mix.first * reference_gain + mix.second * prediction * (reference_gain - unrelated_gain),
        mix.second * unrelated_gain};
}

}  // namespace upmix::downmix
