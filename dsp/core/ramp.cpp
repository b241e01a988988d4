#include "dsp/core/ramp.hpp"

namespace upmix {
namespace {

// Counts in `int`, because AVX2 cannot convert vectors of `size_t` to float.
template <typename Apply>
void along_glide(Glide gain, std::size_t frames, Simd simd, const Apply& apply) noexcept {
    vectorised(simd, [&] {
        const auto count = static_cast<int>(frames);
        const float from = gain.from;
        if (gain.to == from) {
#pragma GCC unroll 4
            UPMIX_INDEPENDENT_ITERATIONS
            for (int n = 0; n < count; ++n) {
                apply(n, from);
            }
            return;
        }
        const float step = (gain.to - from) / static_cast<float>(count);
#pragma omp simd
        for (int n = 0; n < count; ++n) {
            apply(n, from + step * static_cast<float>(n + 1));
        }
    });
}

}  // namespace

void scale(std::span<float> samples, Glide gain, Simd simd) noexcept {
    if (gain != Glide::steady(1)) {
        along_glide(gain, samples.size(), simd, [=](int n, float now) { samples[n] *= now; });
    }
}

void copy_scaled(std::span<float> to, std::span<const float> samples, Glide gain,
                 Simd simd) noexcept {
    along_glide(gain, samples.size(), simd, [=](int n, float now) { to[n] = now * samples[n]; });
}

void add_scaled(std::span<float> sum, std::span<const float> samples, Glide gain,
                Simd simd) noexcept {
    along_glide(gain, samples.size(), simd, [=](int n, float now) { sum[n] += now * samples[n]; });
}

}  // namespace upmix
