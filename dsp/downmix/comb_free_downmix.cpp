#include "dsp/downmix/comb_free_downmix.hpp"

#include <algorithm>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/downmix/downmix_gains.hpp"

namespace upmix {
namespace {

enum DownmixRow : std::size_t { first_power, second_power, cross_real, cross_imag, downmix_rows };

// Longer holds the gains steadier; shorter follows a moving source. The least number of hops keeps
// unrelated signals from looking alike when hops are long.
constexpr float downmix_memory_ms = 150;
constexpr float downmix_memory_hops = 12;

// A signal's past may outweigh its present frame by 17 dB at most, so a sound loses its hold on the
// gains when it ends.
constexpr float downmix_past_over_present = 50;

/// A bin's gains at the default settings alone, which cost less than `FullRule`'s.
struct PlainRule {
    downmix::Weights operator()(const downmix::Pair& pair) const noexcept {
        return downmix::comb_free_mix(pair, downmix::linear_weight(pair.coherence()));
    }
};

struct FullRule {
    float logistic;  // 0 or 1: a choice would keep the loop from vectorising
    float unrelated_gain;

    downmix::Weights operator()(const downmix::Pair& pair) const noexcept {
        const float cancelled = logistic * downmix::logistic_weight(pair.coherence()) +
                                (1 - logistic) * downmix::linear_weight(pair.coherence());
        return downmix::with_unrelated_gain(downmix::comb_free_mix(pair, cancelled), pair,
                                            unrelated_gain);
    }
};

}  // namespace

CombFreeDownmix::CombFreeDownmix(const Timing& timing, std::size_t bins,
                                 const DownmixParameters& parameters, Simd simd)
    : parameters_(parameters),
      unrelated_gain_(db_to_gain(parameters.unrelated_db)),
      simd_(simd),
      bins_(bins),
      forgetting_factor_(forgetting_factor(
          timing.hop_ms(), std::max(downmix_memory_ms, downmix_memory_hops * timing.hop_ms()))),
      products_(downmix_rows, bins + 2),
      statistics_(downmix_rows, bins) {}

void CombFreeDownmix::process(const Spectrum& first, const Spectrum& second,
                              Spectrum& mix) noexcept {
    vectorised(simd_, [&] {
        if (parameters_.method == DownmixMethod::passive) {
            add(first, second, mix);
            return;
        }
        multiply(first, second);
        integrate();
        if (parameters_.weighting == DownmixWeighting::linear && unrelated_gain_ == 1) {
            mix_by_statistics(PlainRule{}, first, second, mix);
        } else {
            const float logistic = parameters_.weighting == DownmixWeighting::logistic ? 1 : 0;
            mix_by_statistics(FullRule{logistic, unrelated_gain_}, first, second, mix);
        }
    });
}

void CombFreeDownmix::multiply(const Spectrum& first, const Spectrum& second) noexcept {
    const float* re1 = first.re.data();
    const float* im1 = first.im.data();
    const float* re2 = second.re.data();
    const float* im2 = second.im.data();
    float* power1 = &products_[first_power][1];
    float* power2 = &products_[second_power][1];
    float* cross_re = &products_[cross_real][1];
    float* cross_im = &products_[cross_imag][1];
#pragma omp simd
    for (std::size_t k = 0; k < bins_; ++k) {
        power1[k] = re1[k] * re1[k] + im1[k] * im1[k];
        power2[k] = re2[k] * re2[k] + im2[k] * im2[k];
        cross_re[k] = re2[k] * re1[k] + im2[k] * im1[k];
        cross_im[k] = im2[k] * re1[k] - re2[k] * im1[k];
    }
}

void CombFreeDownmix::integrate() noexcept {
    const auto around = [](const float* row, std::size_t k) {
        return row[k] + 2 * row[k + 1] + row[k + 2];
    };
    const float* new_power1 = products_[first_power].data();
    const float* new_power2 = products_[second_power].data();
    const float* new_cross_re = products_[cross_real].data();
    const float* new_cross_im = products_[cross_imag].data();
    float* power1 = statistics_[first_power].data();
    float* power2 = statistics_[second_power].data();
    float* cross_re = statistics_[cross_real].data();
    float* cross_im = statistics_[cross_imag].data();
    const float steady = forgetting_factor_;
    const float limit = downmix_past_over_present / (1 - steady);
#pragma omp simd
    for (std::size_t k = 0; k < bins_; ++k) {
        const float present1 = around(new_power1, k);
        const float present2 = around(new_power2, k);
        const float fall1 = present1 / (power1[k] + least_power);
        const float fall2 = present2 / (power2[k] + least_power);
        const float kept = lesser(steady, limit * lesser(fall1, fall2));
        power1[k] = kept * power1[k] + present1;
        power2[k] = kept * power2[k] + present2;
        cross_re[k] = kept * cross_re[k] + around(new_cross_re, k);
        cross_im[k] = kept * cross_im[k] + around(new_cross_im, k);
    }
}

template <typename Rule>
void CombFreeDownmix::mix_by_statistics(const Rule& rule, const Spectrum& first,
                                        const Spectrum& second, Spectrum& mix) const noexcept {
    const float* power1 = statistics_[first_power].data();
    const float* power2 = statistics_[second_power].data();
    const float* cross_re = statistics_[cross_real].data();
    const float* cross_im = statistics_[cross_imag].data();
    const float* re1 = first.re.data();
    const float* im1 = first.im.data();
    const float* re2 = second.re.data();
    const float* im2 = second.im.data();
    float* re = mix.re.data();
    float* im = mix.im.data();
    const std::size_t bins = bins_;
    UPMIX_INDEPENDENT_ITERATIONS
    for (std::size_t k = 0; k < bins; ++k) {
        const float scale = 1 / (power1[k] + power2[k] + least_power);
        const downmix::Weights gains =
            rule({power1[k] * scale, power2[k] * scale, Complex{cross_re[k], cross_im[k]} * scale});
        const Complex sum =
            gains.first * Complex{re1[k], im1[k]} + gains.second * Complex{re2[k], im2[k]};
        re[k] = sum.re;
        im[k] = sum.im;
    }
}

void CombFreeDownmix::add(const Spectrum& first, const Spectrum& second,
                          Spectrum& mix) const noexcept {
#pragma omp simd
    for (std::size_t k = 0; k < bins_; ++k) {
        mix.re[k] = sqrt_half * (first.re[k] + second.re[k]);
        mix.im[k] = sqrt_half * (first.im[k] + second.im[k]);
    }
}

}  // namespace upmix
