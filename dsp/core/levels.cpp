#include "dsp/core/levels.hpp"

#include <array>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/vectors.hpp"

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

// Or a unity build would copy every variant into each kernel that calls it.
[[gnu::noinline]] float peak_of(std::span<const float> samples, Simd simd) noexcept {
    float result = 0;
    with_vectors(simd, [&result, samples](auto v) {
        using Floats = typename decltype(v)::Floats;
        Floats highest{};
        Floats lowest{};
        const std::size_t whole = samples.size() - samples.size() % v.width;
#pragma GCC unroll 4
        for (std::size_t n = 0; n < whole; n += v.width) {
            const Floats next = v.load(&samples[n]);
            highest = next > highest ? next : highest;
            lowest = next < lowest ? next : lowest;
        }
        std::array<float, v.width> lanes{};
        v.store(highest > -lowest ? highest : -lowest, lanes.data());
        float peak = 0;
        for (const float lane : lanes) {
            peak = greater(lane, peak);
        }
        for (const float sample : samples.subspan(whole)) {
            peak = greater(std::abs(sample), peak);
        }
        result = peak;
    });
    return result;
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
