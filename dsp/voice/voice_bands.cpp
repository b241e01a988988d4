#include "dsp/voice/voice_bands.hpp"

#include <algorithm>

#include "dsp/core/fast_math.hpp"

namespace upmix::voice {
namespace {

using PerBin = std::array<float, heard_bins>;

template <std::size_t Bands, std::size_t BinsEach>
void sum_groups(const float* bins, float* bands) noexcept {
    for (std::size_t band = 0; band < Bands; ++band) {
        float sum = 0;
        for (std::size_t n = 0; n < BinsEach; ++n) {
            sum += bins[band * BinsEach + n];
        }
        bands[band] = sum;
    }
}

void sum_bands(const PerBin& bins, PerBand& bands) noexcept {
    std::copy_n(bins.begin(), single_bins, bands.begin());
    sum_groups<narrow_bands, narrow_band_bins>(&bins[single_bins], &bands[single_bins]);
    sum_groups<wide_bands, wide_band_bins>(&bins[first_wide_bin], &bands[band_of(first_wide_bin)]);
}

/// The model has never heard a spectrum end within the narrow bands, as it does at 8 kHz, and loses
/// 2 dB of its gain on one that does. So such a spectrum goes on, mirrored and fading.
void extend_narrow_spectrum(PerBin& power, std::size_t bins) noexcept {
    constexpr float fade_per_bin = 0.8F;
    const std::size_t last = bins - 1;
    float gain = 1;
    for (std::size_t step = 1; step <= last && last + step < first_wide_bin; ++step) {
        gain *= fade_per_bin;
        power[last + step] = gain * power[last - step];
    }
}

}  // namespace

void Frame::measure(const Spectrum& left, const Spectrum& right, float polarity,
                    Simd simd) noexcept {
    vectorised(simd, [&, polarity] {
        const std::size_t bins = std::min(left.size(), heard_bins);
        PerBin mid{};
        PerBin side{};
#pragma omp simd
        for (std::size_t bin = 0; bin < bins; ++bin) {
            const float re = polarity * right.re[bin];
            const float im = polarity * right.im[bin];
            mid[bin] = squared(left.re[bin] + re) + squared(left.im[bin] + im);
            side[bin] = squared(left.re[bin] - re) + squared(left.im[bin] - im);
        }
        extend_narrow_spectrum(mid, bins);
        extend_narrow_spectrum(side, bins);
        sum_bands(mid, power.mid);
        sum_bands(side, power.side);
#pragma omp simd
        for (std::size_t bin = 0; bin < single_bins; ++bin) {
            mid_re[bin] = left.re[bin] + polarity * right.re[bin];
            mid_im[bin] = left.im[bin] + polarity * right.im[bin];
        }
    });
}

void spread(const PerBand& bands, std::span<float> bins, Simd simd) noexcept {
    vectorised(simd, [&] {
        PerBin heard;
        float* next = std::copy_n(bands.begin(), single_bins, heard.data());
        for (std::size_t band = single_bins; band < single_bins + narrow_bands; ++band) {
            next = std::fill_n(next, narrow_band_bins, bands[band]);
        }
        for (std::size_t band = single_bins + narrow_bands; band < band_count; ++band) {
            next = std::fill_n(next, wide_band_bins, bands[band]);
        }
        std::fill(std::copy_n(heard.begin(), std::min(bins.size(), heard_bins), bins.begin()),
                  bins.end(), bands.back());
    });
}

}  // namespace upmix::voice
