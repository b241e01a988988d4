#include "dsp/transform/split_fft.hpp"

#include <array>
#include <complex>
#include <kissfft.hh>
#include <numbers>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/units.hpp"
#include "dsp/core/vectors.hpp"
#include "dsp/transform/lanes.hpp"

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

std::complex<double> root_of_unity(std::size_t power, std::size_t order) noexcept {
    return std::polar(
        1.0, -2 * std::numbers::pi * static_cast<double>(power) / static_cast<double>(order));
}

/// From the start of one part to the next. The gap keeps long parts out of each other's cache sets.
constexpr std::size_t part_stride(std::size_t length) noexcept {
    return length == 1 ? 1 : length + 1;
}

/// Transforms `Width` parts that follow a spare one. Each moves into the place of the one before
/// it, which is still in the cache. As KissFFT's only caller, this gets its recursion inlined.
template <std::size_t Width>
[[gnu::noinline]] void transform_parts(const kissfft<Lanes<Width>>& fft,
                                       std::complex<Lanes<Width>>* parts,
                                       std::size_t length) noexcept {
    vectorised(Vectors<Width>::simd, [&fft, parts, length] {
        const std::size_t stride = part_stride(length);
        for (std::size_t at = 0; at < Width * stride; at += stride) {
            fft.transform(parts + at + stride, parts + at);
        }
    });
}

constexpr std::size_t any_length = 0;

/// A transform of `Width` · `length()` · `Width` points, in three Cooley-Tukey steps.
///
/// Lane j takes every `Width`-th sample from j on, so all lanes make the same shorter transform.
/// KissFFT wants its input copied to its own layout, and that copy makes the first butterflies on
/// the way. Afterwards a DFT across the lanes joins them.
///
/// With a `FixedLength` the rows lie at constant offsets. Otherwise their addresses do not fit in
/// the registers, and cost as many instructions as the butterflies.
template <std::size_t Width, std::size_t FixedLength = any_length>
class LanePlan final : public SplitFft::Plan {
public:
    explicit LanePlan(std::size_t size)
        : length_(size / (Width * Width)),
          kissfft_(length_, false),
          parts_((Width + 1) * part_stride(length_)),
          join_twiddles_(length_ * (Width - 1) * point_floats) {
        // A long filter's plan is used once, and a sine for each twiddle would cost far more than
        // that use. So each is the product of two.
        std::array<std::complex<double>, Width * Width> fine;
        for (std::size_t power = 0; power < fine.size(); ++power) {
            fine[power] = root_of_unity(power, size);
        }
        float* joining = join_twiddles_.data();
        for (std::size_t n = 0; n < length_; ++n) {
            for (std::size_t row = 1; row < Width; ++row, joining += point_floats) {
                const std::complex<double> coarse = root_of_unity(n * row, Width * length_);
                split_twiddles_.emplace_back(coarse);
                for (std::size_t bin = 0; bin < Width; ++bin) {
                    const std::complex<float> twiddle(coarse * fine[row * bin]);
                    joining[bin] = twiddle.real();
                    joining[Width + bin] = twiddle.imag();
                }
            }
        }
    }

    void run(Split<const float> in, Split<float> out) noexcept override {
        vectorised(V::simd, [&] {
            float* first = reinterpret_cast<float*>(parts_.data());
            // KissFFT allocates for a single point, which is its own transform.
            if (length() == 1) {
                split(in, first);
                join(first, out);
                return;
            }
            split(in, first + part_floats());
            transform_parts(kissfft_, parts_.data(), length());
            join(first, out);
        });
    }

private:
    using V = Vectors<Width>;
    using Floats = typename V::Floats;
    static constexpr std::size_t point_floats = 2 * Width;

    /// Of KissFFT's transforms.
    [[nodiscard]] std::size_t length() const noexcept {
        return FixedLength == any_length ? length_ : FixedLength;
    }
    [[nodiscard]] std::size_t part_floats() const noexcept {
        return part_stride(length()) * point_floats;
    }

    /// Decimation in frequency: part r yields every `Width`-th bin of each lane, from r on.
    void split(Split<const float> in, float* to) const noexcept {
        const std::size_t length = this->length();
        const std::size_t part_floats = this->part_floats();
        const std::complex<float>* twiddle = split_twiddles_.data();
        for (std::size_t n = 0; n < length; ++n) {
            Points<Floats, Width> points;
#pragma GCC unroll 8
            for (std::size_t row = 0; row < Width; ++row) {
                const std::size_t at = (row * length + n) * Width;
                points[row] = {V::load(in.re + at), V::load(in.im + at)};
            }
            points = small_dft(points);
#pragma GCC unroll 8
            for (std::size_t row = 0; row < Width; ++row) {
                Complexes<Floats> point = points[row];
                if (row > 0 && length > 1) {
                    point = point * twiddle->real() - point.times_minus_i() * twiddle->imag();
                    ++twiddle;
                }
                V::store(point.re, to + row * part_floats + n * point_floats);
                V::store(point.im, to + row * part_floats + n * point_floats + Width);
            }
        }
    }

    /// Decimation in time. Transposing turns the lanes into rows, and `Width` bins into lanes.
    void join(const float* from, Split<float> out) const noexcept {
        const std::size_t length = this->length();
        const std::size_t part_floats = this->part_floats();
        const float* twiddle = join_twiddles_.data();
        for (std::size_t n = 0; n < length; ++n, from += point_floats) {
            const auto re = V::load_transposed(from, part_floats);
            const auto im = V::load_transposed(from + Width, part_floats);
            Points<Floats, Width> points;
            points[0] = {re[0], im[0]};
#pragma GCC unroll 8
            for (std::size_t row = 1; row < Width; ++row, twiddle += point_floats) {
                points[row] = Complexes<Floats>{re[row], im[row]} *
                              Complexes<Floats>{V::load(twiddle), V::load(twiddle + Width)};
            }
            points = small_dft(points);
#pragma GCC unroll 8
            for (std::size_t row = 0; row < Width; ++row) {
                V::store(points[row].re, out.re + (row * length + n) * Width);
                V::store(points[row].im, out.im + (row * length + n) * Width);
            }
        }
    }

    std::size_t length_;
    kissfft<Lanes<Width>> kissfft_;
    AlignedVector<std::complex<Lanes<Width>>> parts_;
    // Both in the order in which they are read.
    std::vector<std::complex<float>> split_twiddles_;
    Samples join_twiddles_;
};

std::unique_ptr<SplitFft::Plan> widest_plan(std::size_t size, Simd simd) {
#if defined(__x86_64__)
    if (simd == Simd::avx2 && size % 64 == 0) {
        // The QMF bank and the STFT at normal and high latency, at 48 kHz.
        switch (size / 64) {
            case 1:
                return std::make_unique<LanePlan<8, 1>>(size);
            case 16:
                return std::make_unique<LanePlan<8, 16>>(size);
            case 64:
                return std::make_unique<LanePlan<8, 64>>(size);
            default:
                return std::make_unique<LanePlan<8>>(size);
        }
    }
#endif
    if (simd != Simd::scalar && size % 16 == 0) {
        return std::make_unique<LanePlan<4>>(size);
    }
    return std::make_unique<LanePlan<1>>(size);
}

}  // namespace

SplitFft::SplitFft(std::size_t size, Simd simd) : size_(size), plan_(widest_plan(size, simd)) {}

}  // namespace upmix
