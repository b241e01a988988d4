#include <array>
#include <complex>
#include <kissfft.hh>
#include <numbers>

#include "dsp/core/samples.hpp"
#include "dsp/core/units.hpp"
#include "dsp/core/vectors.hpp"
#include "dsp/transform/lanes.hpp"
#include "dsp/transform/split_fft.hpp"

// KissFFT's transform calls itself, so `vectorised` cannot inline it: it gets its own attributes.
template __attribute__((flatten)) void kissfft<upmix::Lanes<4>>::transform(const cpx_t*, cpx_t*,
                                                                           std::size_t, std::size_t,
                                                                           std::size_t) const;
#if defined(__x86_64__)
template __attribute__((flatten, target("avx2,fma"))) void kissfft<upmix::Lanes<8>>::transform(
    const cpx_t*, cpx_t*, std::size_t, std::size_t, std::size_t) const;
#endif

namespace upmix {
namespace {

template <typename Floats, std::size_t Count>
using Points = std::array<Complexes<Floats>, Count>;

/// The DFT of a fixed number of points, one transform in each lane.
template <typename Floats>
Points<Floats, 1> small_dft(const Points<Floats, 1>& x) noexcept {
    return x;
}

template <typename Floats>
Points<Floats, 4> small_dft(const Points<Floats, 4>& x) noexcept {
    const auto even_sum = x[0] + x[2];
    const auto even_difference = x[0] - x[2];
    const auto odd_sum = x[1] + x[3];
    const auto odd_difference = (x[1] - x[3]).times_minus_i();
    return {even_sum + odd_sum, even_difference + odd_difference, even_sum - odd_sum,
            even_difference - odd_difference};
}

template <typename Floats>
Points<Floats, 8> small_dft(const Points<Floats, 8>& x) noexcept {
    const auto even = small_dft(Points<Floats, 4>{x[0], x[2], x[4], x[6]});
    const auto odd = small_dft(Points<Floats, 4>{x[1], x[3], x[5], x[7]});
    const auto first = (odd[1] + odd[1].times_minus_i()) * sqrt_half;
    const auto second = odd[2].times_minus_i();
    const auto third = (odd[3].times_minus_i() - odd[3]) * sqrt_half;
    return {even[0] + odd[0], even[1] + first, even[2] + second, even[3] + third,
            even[0] - odd[0], even[1] - first, even[2] - second, even[3] - third};
}

/// One step of decimation in time. Lane j takes every `Width`-th sample from j on, and KissFFT
/// transforms all lanes at once. Twiddle factors and a DFT across the lanes then join them.
/// The size is a multiple of the square of `Width`.
template <std::size_t Width>
class LanePlan final : public SplitFft::Plan {
public:
    explicit LanePlan(std::size_t size)
        : length_(size / Width),
          kissfft_(length_, false),
          decimated_(length_),
          transformed_(length_),
          twiddles_(2 * (size - length_)) {
        float* twiddle = twiddles_.data();
        for (std::size_t first_bin = 0; first_bin < length_; first_bin += Width) {
            for (std::size_t lane = 1; lane < Width; ++lane, twiddle += 2 * Width) {
                for (std::size_t n = 0; n < Width; ++n) {
                    const double angle = -2 * std::numbers::pi *
                                         static_cast<double>(lane * (first_bin + n)) /
                                         static_cast<double>(size);
                    twiddle[n] = static_cast<float>(std::cos(angle));
                    twiddle[Width + n] = static_cast<float>(std::sin(angle));
                }
            }
        }
    }

    void run(Split<const float> in, Split<float> out) noexcept override {
        vectorised(V::simd, [&] {
            decimate(in);
            kissfft_.transform(decimated_.data(), transformed_.data());
            join(out);
        });
    }

private:
    using V = Vectors<Width>;
    using Floats = typename V::Floats;

    void decimate(Split<const float> in) noexcept {
        auto* to = reinterpret_cast<float*>(decimated_.data());
        for (std::size_t n = 0, size = length_ * Width; n < size; n += Width) {
            V::store(V::load(in.re + n), to + 2 * n);
            V::store(V::load(in.im + n), to + 2 * n + Width);
        }
    }

    void join(Split<float> out) const noexcept {
        const std::size_t length = length_;
        const auto* from = reinterpret_cast<const float*>(transformed_.data());
        const float* twiddle = twiddles_.data();
        for (std::size_t bin = 0; bin < length; bin += Width, from += 2 * Width * Width) {
            const auto re = V::load_transposed(from, 2 * Width);
            const auto im = V::load_transposed(from + Width, 2 * Width);
            Points<Floats, Width> lanes;
            lanes[0] = {re[0], im[0]};
#pragma GCC unroll 8
            for (std::size_t lane = 1; lane < Width; ++lane, twiddle += 2 * Width) {
                lanes[lane] = Complexes<Floats>{re[lane], im[lane]} *
                              Complexes<Floats>{V::load(twiddle), V::load(twiddle + Width)};
            }
            const Points<Floats, Width> bins = small_dft(lanes);
#pragma GCC unroll 8
            for (std::size_t part = 0; part < Width; ++part) {
                V::store(bins[part].re, out.re + part * length + bin);
                V::store(bins[part].im, out.im + part * length + bin);
            }
        }
    }

    std::size_t length_;  // of each lane's transform
    kissfft<Lanes<Width>> kissfft_;
    AlignedVector<std::complex<Lanes<Width>>> decimated_;
    AlignedVector<std::complex<Lanes<Width>>> transformed_;
    Samples twiddles_;  // in the order that `join` reads them
};

std::unique_ptr<SplitFft::Plan> widest_plan(std::size_t size, Simd simd) {
#if defined(__x86_64__)
    if (simd == Simd::avx2 && size % 64 == 0) {
        return std::make_unique<LanePlan<8>>(size);
    }
#endif
    if (simd != Simd::scalar && size % 16 == 0) {
        return std::make_unique<LanePlan<4>>(size);
    }
    return std::make_unique<LanePlan<1>>(size);
}

}  // namespace

SplitFft::SplitFft(std::size_t size, Simd simd) : size_(size), plan_(widest_plan(size, simd)) {}

std::string_view SplitFft::back_end() noexcept {
    return "KissFFT";
}

}  // namespace upmix
