#include "dsp/analysis/stereo_powers.hpp"

#include <array>

namespace upmix {

void StereoPowers::measure(const SpectrumPair& in, const Bands& bands, Simd simd) noexcept {
    with_vectors(simd, [&](auto v) {
        const auto from = arrays_of(in);
        const auto powers_at = [&](std::size_t bin) {
            const auto left_re = v.load(from.left_re + bin);
            const auto left_im = v.load(from.left_im + bin);
            const auto right_re = v.load(from.right_re + bin);
            const auto right_im = v.load(from.right_im + bin);
            const auto left = left_re * left_re + left_im * left_im;
            const auto right = right_re * right_re + right_im * right_im;
            return std::array{left + right, left - right,
                              2 * (left_re * right_re + left_im * right_im)};
        };
        bands.average(v, powers_at, std::array{sum.data(), difference.data(), cross.data()});
    });
}

void StereoPowers::clear() noexcept {
    upmix::clear(sum);
    upmix::clear(difference);
    upmix::clear(cross);
}

void measure_quadrature(const SpectrumPair& in, const Bands& bands, std::span<float> out,
                        Simd simd) noexcept {
    with_vectors(simd, [&](auto v) {
        const auto from = arrays_of(in);
        const auto quadrature_at = [&](std::size_t bin) {
            return std::array{2 * (v.load(from.left_im + bin) * v.load(from.right_re + bin) -
                                   v.load(from.left_re + bin) * v.load(from.right_im + bin))};
        };
        bands.average(v, quadrature_at, std::array{out.data()});
    });
}

}  // namespace upmix
