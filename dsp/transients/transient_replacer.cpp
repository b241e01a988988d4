#include "dsp/transients/transient_replacer.hpp"

#include <cmath>

#include "dsp/core/fast_math.hpp"

namespace upmix {

TransientReplacer::TransientReplacer(const Design& design, Simd simd)
    : design_(design),
      simd_(simd),
      whole_(design.bins),
      predicted_(design.bins),
      residual_(design.bins),
      noise_(design.bins),
      gains_(design.bins) {}

void TransientReplacer::keep_transient(std::span<SpectrumPair> frame,
                                       std::span<const SpectrumPair> tonal,
                                       std::span<const float> expected_power,
                                       float weight) noexcept {
    if (design_.noise_share > 0) {
        draw_noise();
    }
    clear(whole_);
    clear(predicted_);
    clear(residual_);
    vectorised(simd_, [&] {
        for (std::size_t pair = 0; pair < frame.size(); ++pair) {
            frame[pair].add_power_to(whole_);
            tonal[pair].add_power_to(predicted_);
            frame[pair].add(tonal[pair], -1);
            frame[pair].add_power_to(residual_);
        }
        find_gains(expected_power, weight);
        for (SpectrumPair& pair : frame) {
            pair.left.multiply(gains_);
            pair.right.multiply(gains_);
        }
    });
}

// Gaussian noise gives both the amplitudes and the phases. Frames of it overlap in power, not in
// amplitude as frames of a signal do, which the deviation makes up for.
void TransientReplacer::draw_noise() noexcept {
    const float deviation =
        std::sqrt(design_.noise_share * static_cast<float>(design_.overlap) / 2);
    for (std::size_t bin = 0; bin < design_.bins; ++bin) {
        noise_.re[bin] = deviation * normal_(random_);
        noise_.im[bin] = deviation * normal_(random_);
    }
}

void TransientReplacer::find_gains(std::span<const float> expected_power, float weight) noexcept {
    const Design design = design_;
    const float own_gain = std::sqrt(1 - design.noise_share);
    const float* whole = whole_.data();
    const float* predicted = predicted_.data();
    const float* residual = residual_.data();
    const Split<float> noise = noise_.split();
    const Split<float> gains = gains_.split();
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t k = 0; k < design.bins; ++k) {
        const float unexplained = greater(expected_power[k] - predicted[k], 0);
        const float kept =
            std::sqrt(unexplained / (greater(residual[k], unexplained) + least_power));
        const float excess = whole[k] / (expected_power[k] + least_power);
        const float share = weight * rising(excess, design.kept_excess, design.replaced_excess);
        const float own = own_gain * (design.rule == Rule::wiener ? kept * kept : kept);
        gains.set(k, (Complex{1 - own, 0} - noise[k] * kept) * share);
    }
}

void TransientReplacer::reset() noexcept {
    random_ = {};
    normal_.reset();
}

}  // namespace upmix
