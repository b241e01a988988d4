#include "dsp/analysis/stereo_powers.hpp"

#include <array>

namespace upmix {

void StereoPowers::measure(const SpectrumPair& in, const Bands& bands, Simd simd) noexcept {
    with_vectors(simd, [&](auto v) {
        const auto from = arrays_of(in);
        const auto powers_at = [&](std::size_t bin) {
            using Values = Complexes<typename decltype(v)::Floats>;
            return stereo_powers(Values{v.load(from.left_re + bin), v.load(from.left_im + bin)},
                                 Values{v.load(from.right_re + bin), v.load(from.right_im + bin)});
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
