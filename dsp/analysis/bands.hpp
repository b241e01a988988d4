#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/vectors.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// The bins up to `hz`, in whole vectors, and never the Nyquist bin.
[[nodiscard]] std::size_t bins_below(float hz, const Timing& timing) noexcept;

/// The frequency resolution of the steering. Up to about 6 kHz each bin is a band, so that partials
/// can be told apart. Above, where the ear resolves none, a band is a group of bins.
///
/// The loops here are meant to be inlined into a kernel.
class Bands {
public:
    static constexpr std::size_t group_bins = widest_vector;

    explicit Bands(const Timing& timing) noexcept;

    [[nodiscard]] std::size_t size() const noexcept { return singles_ + groups_; }
    [[nodiscard]] std::size_t bins_in(std::size_t band) const noexcept {
        return band < singles_ ? 1 : group_bins;
    }
    [[nodiscard]] float bin_hz() const noexcept { return bin_hz_; }
    [[nodiscard]] float centre_hz(std::size_t band) const noexcept;

    /// Sets each band of each of `means` to the mean of its statistic, which `statistics_at(bin)`
    /// gives for a vector of bins. The Nyquist bin is left out.
    template <typename V, typename Statistics, std::size_t Count>
    void average(V v, const Statistics& statistics_at,
                 std::array<float*, Count> means) const noexcept {
        const std::size_t singles = singles_;
        const std::size_t bands = size();
        std::size_t bin = 0;
        for (; bin < singles; bin += v.width) {
            const auto statistics = statistics_at(bin);
            for (std::size_t n = 0; n < Count; ++n) {
                v.store(statistics[n], means[n] + bin);
            }
        }
        for (std::size_t band = singles; band < bands; ++band, bin += group_bins) {
            auto sums = statistics_at(bin);
            for (std::size_t step = v.width; step < group_bins; step += v.width) {
                const auto statistics = statistics_at(bin + step);
                for (std::size_t n = 0; n < Count; ++n) {
                    sums[n] += statistics[n];
                }
            }
            for (std::size_t n = 0; n < Count; ++n) {
                means[n][band] = v.sum(sums[n]) * (1.0F / group_bins);
            }
        }
    }

    /// Calls `apply(value_of(band), bin)` for every bin. The Nyquist bin goes with the last band.
    template <typename Value, typename Apply>
    void spread(const Value& value_of, const Apply& apply) const noexcept {
        const std::size_t singles = singles_;
        const std::size_t groups = groups_;
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t bin = 0; bin < singles; ++bin) {
            apply(value_of(bin), bin);
        }
        for (std::size_t group = 0; group < groups; ++group) {
            const auto value = value_of(singles + group);
            const std::size_t first = singles + group * group_bins;
#pragma omp simd
            for (std::size_t n = 0; n < group_bins; ++n) {
                apply(value, first + n);
            }
        }
        apply(value_of(singles + groups - 1), singles + groups * group_bins);
    }

private:
    float bin_hz_;
    std::size_t singles_;
    std::size_t groups_;
};

}  // namespace upmix
