#include "dsp/transform/split_fft.hpp"

#include <array>
#include <complex>
#include <kissfft.hh>
#include <memory>
#include <numbers>
#include <optional>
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

/// These rotate every lane by the same angle, given by its cosine and sine or as part of a turn.
template <typename Floats>
Complexes<Floats> turned(const Complexes<Floats>& x, float cosine, float sine) noexcept {
    return {x.re * cosine - x.im * sine, x.im * cosine + x.re * sine};
}

template <typename Floats>
Complexes<Floats> eighth_back(const Complexes<Floats>& x) noexcept {
    return (x + x.times_minus_i()) * sqrt_half;
}

template <typename Floats>
Complexes<Floats> three_eighths_back(const Complexes<Floats>& x) noexcept {
    return (x.times_minus_i() - x) * sqrt_half;
}

/// The DFT of a fixed number of points, one transform in each lane.
template <typename Floats>
Points<Floats, 1> small_dft(const Points<Floats, 1>& x) noexcept {
    return x;
}

template <typename Floats>
Points<Floats, 2> small_dft(const Points<Floats, 2>& x) noexcept {
    return {x[0] + x[1], x[0] - x[1]};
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
    const auto first = eighth_back(odd[1]);
    const auto second = odd[2].times_minus_i();
    const auto third = three_eighths_back(odd[3]);
    return {even[0] + odd[0], even[1] + first, even[2] + second, even[3] + third,
            even[0] - odd[0], even[1] - first, even[2] - second, even[3] - third};
}

/// Four by four, which keeps few enough values alive for sixteen registers.
template <typename Floats>
Points<Floats, 16> small_dft(const Points<Floats, 16>& x) noexcept {
    constexpr float cosine = 0.92387953F;  // of a sixteenth of a turn
    constexpr float sine = 0.38268343F;
    const auto column = [&](std::size_t n) {
        return small_dft(Points<Floats, 4>{x[n], x[n + 4], x[n + 8], x[n + 12]});
    };
    const auto a = column(0);
    const auto b = column(1);
    const auto c = column(2);
    const auto d = column(3);
    const std::array rows{
        small_dft(Points<Floats, 4>{a[0], b[0], c[0], d[0]}),
        small_dft(Points<Floats, 4>{a[1], turned(b[1], cosine, -sine), eighth_back(c[1]),
                                    turned(d[1], sine, -cosine)}),
        small_dft(Points<Floats, 4>{a[2], eighth_back(b[2]), c[2].times_minus_i(),
                                    three_eighths_back(d[2])}),
        small_dft(Points<Floats, 4>{a[3], turned(b[3], sine, -cosine), three_eighths_back(c[3]),
                                    turned(d[3], -cosine, sine)})};
    Points<Floats, 16> bins;
#pragma GCC unroll 16
    for (std::size_t bin = 0; bin < bins.size(); ++bin) {
        bins[bin] = rows[bin % 4][bin / 4];
    }
    return bins;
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

/// For the first and last steps of a `LanePlan`, in the order in which they are read.
template <std::size_t Width>
struct Twiddles {
    explicit Twiddles(std::size_t length) : join(length * (Width - 1) * 2 * Width) {
        const std::size_t size = Width * length * Width;
        // A long filter's plan is used once, and a sine for each twiddle would cost far more than
        // that use. So each is the product of two.
        std::array<std::complex<double>, Width * Width> fine;
        for (std::size_t power = 0; power < fine.size(); ++power) {
            fine[power] = root_of_unity(power, size);
        }
        float* joining = join.data();
        for (std::size_t n = 0; n < length; ++n) {
            for (std::size_t row = 1; row < Width; ++row, joining += 2 * Width) {
                const std::complex<double> coarse = root_of_unity(n * row, Width * length);
                split.emplace_back(coarse);
                for (std::size_t bin = 0; bin < Width; ++bin) {
                    const std::complex<float> twiddle(coarse * fine[row * bin]);
                    joining[bin] = twiddle.real();
                    joining[Width + bin] = twiddle.imag();
                }
            }
        }
    }

    std::vector<std::complex<float>> split;
    Samples join;
};

constexpr std::size_t any_length = 0;

/// A transform of `Width` · `length()` · `Width` points, in three Cooley-Tukey steps.
///
/// Lane j takes every `Width`-th sample from j on, so all lanes make the same shorter transform.
/// KissFFT wants its input copied to its own layout, and that copy makes the first butterflies on
/// the way. Afterwards a DFT across the lanes joins them.
///
/// With a `FixedLength` the rows lie at constant offsets. Otherwise their addresses do not fit in
/// the registers, and cost as many instructions as the butterflies. Up to a length of 16 the middle
/// step is written out too, at a third of the cost of KissFFT's recursion.
template <std::size_t Width, std::size_t FixedLength = any_length>
class LanePlan final : public SplitFft::Plan {
public:
    explicit LanePlan(std::size_t size)
        : length_(size / (Width * Width)), twiddles_(twiddles_for(length_)) {
        if (!has_small_dft) {
            kissfft_.emplace(length_, false);
            parts_.resize((Width + 1) * part_stride(length_));
        }
    }

    void run(Split<const float> in, Split<float> out) noexcept override {
        vectorised(V::simd, [&] {
            if constexpr (has_small_dft) {
                // The stack is in the cache already.
                alignas(64) std::array<float, Width * part_stride(FixedLength) * point_floats>
                    parts;
                split(in, parts.data());
                transform_small_parts(parts.data());
                join(parts.data(), out);
            } else {
                float* first = reinterpret_cast<float*>(parts_.data());
                // KissFFT allocates for a single point, which is its own transform.
                split(in, length() == 1 ? first : first + part_floats());
                if (length() > 1) {
                    transform_parts(*kissfft_, parts_.data(), length());
                }
                join(first, out);
            }
        });
    }

private:
    using V = Vectors<Width>;
    using Floats = typename V::Floats;
    static constexpr std::size_t point_floats = 2 * Width;
    static constexpr bool has_small_dft = FixedLength != any_length && FixedLength <= 16;

    /// All plans of a fixed length share theirs, which leaves a callback less to fetch.
    [[nodiscard]] static std::shared_ptr<const Twiddles<Width>> twiddles_for(std::size_t length) {
        if constexpr (FixedLength == any_length) {
            return std::make_shared<const Twiddles<Width>>(length);
        } else {
            static const auto shared = std::make_shared<const Twiddles<Width>>(length);
            return shared;
        }
    }

    /// Of the middle step's transforms.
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
        const std::complex<float>* twiddle = twiddles_->split.data();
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
                    point = turned(point, twiddle->real(), twiddle->imag());
                    ++twiddle;
                }
                V::store(point.re, to + row * part_floats + n * point_floats);
                V::store(point.im, to + row * part_floats + n * point_floats + Width);
            }
        }
    }

    void transform_small_parts(float* part) const noexcept {
        for (std::size_t row = 0; row < Width && FixedLength > 1; ++row, part += part_floats()) {
            Points<Floats, FixedLength> points;
#pragma GCC unroll 16
            for (std::size_t n = 0; n < FixedLength; ++n) {
                const float* point = part + n * point_floats;
                points[n] = {V::load(point), V::load(point + Width)};
            }
            points = small_dft(points);
#pragma GCC unroll 16
            for (std::size_t n = 0; n < FixedLength; ++n) {
                V::store(points[n].re, part + n * point_floats);
                V::store(points[n].im, part + n * point_floats + Width);
            }
        }
    }

    /// Decimation in time. Transposing turns the lanes into rows, and `Width` bins into lanes.
    void join(const float* from, Split<float> out) const noexcept {
        const std::size_t length = this->length();
        const std::size_t part_floats = this->part_floats();
        const float* twiddle = twiddles_->join.data();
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
    std::shared_ptr<const Twiddles<Width>> twiddles_;
    // These two are empty where there is a `small_dft`.
    std::optional<kissfft<Lanes<Width>>> kissfft_;
    AlignedVector<std::complex<Lanes<Width>>> parts_;
};

std::unique_ptr<SplitFft::Plan> widest_plan(std::size_t size, Simd simd) {
#if defined(__x86_64__)
    if (simd == Simd::avx2 && size % 64 == 0) {
        // The QMF bank, the frames of attacks, and the STFT at each latency, at 48 kHz.
        switch (size / 64) {
            case 1:
                return std::make_unique<LanePlan<8, 1>>(size);
            case 2:
                return std::make_unique<LanePlan<8, 2>>(size);
            case 8:
                return std::make_unique<LanePlan<8, 8>>(size);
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
        if (size == 64) {
            return std::make_unique<LanePlan<4, 4>>(size);  // the QMF bank
        }
        return std::make_unique<LanePlan<4>>(size);
    }
    return std::make_unique<LanePlan<1>>(size);
}

}  // namespace

SplitFft::SplitFft(std::size_t size, Simd simd) : size_(size), plan_(widest_plan(size, simd)) {}

}  // namespace upmix
