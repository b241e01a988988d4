#pragma once

#include <cmath>

#include "dsp/core/fast_math.hpp"

/// The comb-free downmix of one bin. Equation numbers are those of EP 3 050 054.
namespace upmix::downmix {

/// Unlike `std::complex`, its product has no branch, so loops over it vectorise.
struct Gain {
    float re;
    float im;

    [[nodiscard]] float power() const noexcept { return re * re + im * im; }
    [[nodiscard]] Gain conjugate() const noexcept { return {re, -im}; }
    [[nodiscard]] Gain operator*(float factor) const noexcept { return {re * factor, im * factor}; }
    [[nodiscard]] Gain operator*(const Gain& other) const noexcept {
        return {re * other.re - im * other.im, re * other.im + im * other.re};
    }
    [[nodiscard]] Gain operator+(const Gain& other) const noexcept {
        return {re + other.re, im + other.im};
    }
};

/// The statistics of two signals X1 and X2, scaled so that their powers sum to one.
struct Pair {
    float first;   ///< The power of X1.
    float second;  ///< The power of X2.
    Gain cross;    ///< The mean of X2 times the conjugate of X1.

    [[nodiscard]] Pair swapped() const noexcept { return {second, first, cross.conjugate()}; }
    /// 0 for unrelated signals, and 1 when either predicts the other.
    [[nodiscard]] float coherence() const noexcept {
        return std::sqrt(lesser(cross.power() / (first * second + least_power), 1.0F));
    }
};

/// A downmix: `first`·X1 + `second`·X2.
struct Mix {
    Gain first;
    Gain second;

    [[nodiscard]] float power(const Pair& pair) const noexcept {
        return first.power() * pair.first + second.power() * pair.second +
               2 * (second * first.conjugate() * pair.cross).re;
    }
};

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
[[nodiscard]] inline Mix mix_around_first(const Pair& pair, float coherence,
                                          float cancelled) noexcept {
    const float kept = suppression(coherence, cancelled);
    const float extracted_power = kept * pair.second * (1 - coherence * coherence);
    const float energy_scale = std::sqrt(pair.first * greater(1 - extracted_power, 0.0F));
    return {Gain{energy_scale, 0} + pair.cross * (-kept * cancelled), {kept * pair.first, 0}};
}

/// The direction of `target` when `share` is 1 and no rotation when it is 0, with magnitude 1.
[[nodiscard]] inline Gain rotation_towards(const Gain& target, float share) noexcept {
    // Halfway to -1 there is no direction. The offset picks one.
    constexpr float offset = 1e-9F;
    const Gain between{1 - share + share * target.re, share * target.im + offset};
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

/// The gains whose mix has the power of both signals together.
[[nodiscard]] inline Mix comb_free_mix(const Pair& pair) noexcept {
    const float coherence = pair.coherence();
    const Gain lead =
        rotation_towards(pair.cross * (1 / std::sqrt(pair.cross.power() + least_power)),
                         rising(coherence, align_from, align_fully));
    const Pair aligned{pair.first, pair.second, pair.cross * lead.conjugate()};

    // Each signal is the reference in proportion to its power, so neither side is favoured and a
    // fading one hands over. Cancellation gives way to suppression as they grow alike (19).
    const Mix forth = mix_around_first(aligned, coherence, 1 - coherence);
    const Mix back = mix_around_first(aligned.swapped(), coherence, 1 - coherence);
    const Mix both{forth.first + back.second, forth.second + back.first};

    // (33) takes the extracted signal to be unrelated to the reference, which is only nearly so.
    const Gain trim = rotation_towards(lead, rising(pair.second, hand_over_from, hand_over_fully)) *
                      (1 / std::sqrt(both.power(aligned) + least_power));
    return {both.first * trim, both.second * trim * lead.conjugate()};
}

}  // namespace upmix::downmix
