#include "dsp/core/levels.hpp"

#include <cmath>

namespace upmix {

void sanitise(Block& block, Simd simd) noexcept {
    vectorised(simd, [&] {
        for (std::size_t channel = 0; channel < block.channels(); ++channel) {
            for (float& sample : block[channel]) {
                sample = std::abs(sample) <= largest_sample ? sample : 0;
            }
        }
    });
}

float dot_product(std::span<const float> a, std::span<const float> b, Simd simd) noexcept {
    float result = 0;
    vectorised(simd, [&] {
        // Locals: GCC does not vectorise a reduction that reads through captured references.
        const float* first = a.data();
        const float* second = b.data();
        const std::size_t count = a.size();
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (std::size_t n = 0; n < count; ++n) {
            sum += first[n] * second[n];
        }
        result = sum;
    });
    return result;
}

}  // namespace upmix
