#pragma once

#include <cmath>
#include <cstddef>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/steering/centre_split.hpp"
#include "dsp/steering/frame_mix.hpp"
#include "dsp/steering/stem_demand.hpp"

namespace upmix {

/// A matrix encoder puts a surround on its own side and, in anti-phase, on the other.
inline constexpr float surround_near = 0.8660254F;
inline constexpr float surround_far = 0.5F;

/// One output of a band, as a weighted sum of the left and right inputs.
struct StereoWeights {
    float left;
    float right;

    [[nodiscard]] StereoWeights operator+(StereoWeights b) const noexcept {
        return {left + b.left, right + b.right};
    }
    [[nodiscard]] StereoWeights operator-(StereoWeights b) const noexcept {
        return {left - b.left, right - b.right};
    }
    [[nodiscard]] StereoWeights operator*(float gain) const noexcept {
        return {left * gain, right * gain};
    }
};

/// What a decoder decides for one band.
struct BandMix {
    StereoWeights front_left;
    StereoWeights front_right;
    StereoWeights centre;
    StereoWeights surround_left;
    StereoWeights surround_right;
    StereoWeights ambience_left;
    StereoWeights ambience_right;
};

/// Sets band `k` of `out` to `mix`, scaled to the input's power and then by the listener's gains.
/// `balance` and `correlation` are the band's point in the stereo image.
inline void set_band(const BandMix& mix, float balance, float correlation, float in_speaker,
                     const StemDemand& demand, std::size_t k, FrameMix& out) noexcept {
    const CentreSplit split = centre_split(in_speaker, demand);
    const StereoWeights phantom = mix.centre * (split.phantom.re * sqrt_half);
    // What the speaker plays, and the phantom's part in quadrature, add by their powers.
    const float apart =
        squared(split.speaker.re) + squared(split.speaker.im) + squared(split.phantom.im);

    // Summed as a tree: in a row, the additions would be the loop's longest wait.
    const auto total = [&](const auto& term) {
        return ((term(mix.ambience_left) + term(mix.ambience_right)) + apart * term(mix.centre)) +
               (term(mix.surround_left) + term(mix.surround_right)) +
               (term(mix.front_left + phantom) + term(mix.front_right + phantom));
    };
    const float power =
        total([](StereoWeights m) { return m.left * m.left; }) * (0.5F + 0.5F * balance) +
        total([](StereoWeights m) { return m.right * m.right; }) * (0.5F - 0.5F * balance) +
        total([](StereoWeights m) { return m.left * m.right; }) * correlation;
    constexpr float least_band_power = 0.25F;  // so that no band is raised by more than 6 dB
    const float gain = 1 / std::sqrt(greater(power, least_band_power));

    const auto write = [&](ChannelMix& target, StereoWeights output) {
        target.from_left[k] = gain * output.left;
        target.from_right[k] = gain * output.right;
    };
    write(out.fronts.left, mix.front_left + phantom * demand.centre_gain);
    write(out.fronts.right, mix.front_right + phantom * demand.centre_gain);
    write(out.centre, mix.centre * demand.centre_gain);
    write(out.surrounds.left, mix.surround_left);
    write(out.surrounds.right, mix.surround_right);
    write(out.ambience.left, mix.ambience_left);
    write(out.ambience.right, mix.ambience_right);
}

}  // namespace upmix
