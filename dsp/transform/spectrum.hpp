#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/split.hpp"

namespace upmix {

/// The bins of a real signal from 0 Hz to Nyquist, split so that loops over them vectorise.
struct Spectrum {
    explicit Spectrum(std::size_t bins) : re(bins), im(bins) {}

    [[nodiscard]] std::size_t size() const noexcept { return re.size(); }
    [[nodiscard]] Split<float> split() noexcept { return {re.data(), im.data()}; }
    [[nodiscard]] Split<const float> split() const noexcept { return {re.data(), im.data()}; }
    void clear() noexcept {
        upmix::clear(re);
        upmix::clear(im);
    }

    [[nodiscard]] float power(std::size_t bin) const noexcept {
        return re[bin] * re[bin] + im[bin] * im[bin];
    }
    void scale(std::size_t bin, float gain) noexcept {
        re[bin] *= gain;
        im[bin] *= gain;
    }
    void add(const Spectrum& other, float gain = 1) noexcept {
        add_scaled(re, other.re, gain);
        add_scaled(im, other.im, gain);
    }
    void multiply(const Spectrum& gains) noexcept {
        const Split<float> bins = split();
        const Split<const float> by = gains.split();
        const std::size_t count = size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t bin = 0; bin < count; ++bin) {
            bins.set(bin, bins[bin] * by[bin]);
        }
    }

    Samples re;
    Samples im;
};

/// Two signals that share a transform: usually left and right.
struct SpectrumPair {
    explicit SpectrumPair(std::size_t bins) : left(bins), right(bins) {}

    [[nodiscard]] std::size_t size() const noexcept { return left.size(); }
    void clear() noexcept {
        left.clear();
        right.clear();
    }

    void add(const SpectrumPair& other, float gain = 1) noexcept {
        left.add(other.left, gain);
        right.add(other.right, gain);
    }
    /// Adds `weight` times the power of both signals to each bin of `sum`.
    void add_power_to(std::span<float> sum, float weight = 1) const noexcept {
        const Split<const float> first = left.split();
        const Split<const float> second = right.split();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t bin = 0; bin < sum.size(); ++bin) {
            sum[bin] += weight * (first[bin].power() + second[bin].power());
        }
    }

    Spectrum left;
    Spectrum right;
};

/// The addresses of a pair's arrays. A kernel copies them, or it would read them anew after each
/// store that might have changed them.
template <typename Float>
struct PairArrays {
    Float* left_re;
    Float* left_im;
    Float* right_re;
    Float* right_im;
};

[[nodiscard]] inline PairArrays<float> arrays_of(SpectrumPair& pair) noexcept {
    return {pair.left.re.data(), pair.left.im.data(), pair.right.re.data(), pair.right.im.data()};
}
[[nodiscard]] inline PairArrays<const float> arrays_of(const SpectrumPair& pair) noexcept {
    return {pair.left.re.data(), pair.left.im.data(), pair.right.re.data(), pair.right.im.data()};
}

}  // namespace upmix
