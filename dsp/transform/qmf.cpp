#include "dsp/transform/qmf.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace upmix {
namespace {

// The prototype is a sum of cosines over its length. These weights minimise, by least squares, the
// bank's echoes at multiples of two slots (-65 dB) together with the energy that lies more than one
// band width from the centre (-53 dB), which aliases once the bands are filtered.
constexpr std::array prototype_cosines{1.0, 1.9499301, 1.4153353, 0.4499917, 0.0113768, 0.0026791};

// From one slot of the window to the next, every lane's carrier turns by a quarter. So even slots
// are real and odd ones imaginary, with these signs.
constexpr std::array<float, 4> quarter_turn_signs{1, -1, -1, 1};

Samples modulated_prototype(std::size_t bands) {
    Samples window = qmf_prototype(bands);
    for (std::size_t n = 0; n < window.size(); ++n) {
        window[n] *= quarter_turn_signs[n / bands % 4];
    }
    return window;
}

Subbands half_bin_rotation(std::size_t bands) {
    Subbands rotation(1, bands);
    for (std::size_t n = 0; n < bands; ++n) {
        const double angle =
            std::numbers::pi / 2 * static_cast<double>(n) / static_cast<double>(bands);
        rotation.re[0][n] = static_cast<float>(std::cos(angle));
        rotation.im[0][n] = static_cast<float>(std::sin(angle));
    }
    return rotation;
}

}  // namespace

float qmf_lane_centre(std::size_t lane, std::size_t bands) noexcept {
    const float centre = 2 * static_cast<float>(lane) + 0.5F;
    return lane < bands / 2 ? centre : centre - 2 * static_cast<float>(bands);
}

Samples qmf_prototype(std::size_t bands) {
    Samples prototype(qmf_prototype_slots * bands);
    const auto length = static_cast<double>(prototype.size());
    double energy = 0;
    for (std::size_t n = 0; n < prototype.size(); ++n) {
        const double angle = std::numbers::pi * ((2 * static_cast<double>(n) + 1) / length - 1);
        double sum = 0;
        for (std::size_t k = 0; k < prototype_cosines.size(); ++k) {
            sum += prototype_cosines[k] * std::cos(static_cast<double>(k) * angle);
        }
        prototype[n] = static_cast<float>(sum);
        energy += sum * sum;
    }
    for (float& tap : prototype) {
        tap /= static_cast<float>(std::sqrt(energy));
    }
    return prototype;
}

QmfAnalyser::QmfAnalyser(std::size_t bands, std::size_t hop, Simd simd, std::size_t pre_delay)
    : simd_(simd),
      window_(modulated_prototype(bands)),
      half_bin_(half_bin_rotation(bands)),
      history_(qmf_delay(bands) + pre_delay + hop),
      fft_(bands, Fft::Direction::forward) {}

void QmfAnalyser::process(std::span<const float> hop, Subbands& out) noexcept {
    slide(history_, hop);
    vectorised(simd_, [&] {
        const std::size_t bands = fft_.size();
        const float* window = window_.data();
        const float* cosine = half_bin_.re[0].data();
        const float* sine = half_bin_.im[0].data();
        float* folded = interleaved(fft_.input());
        const float* lanes = interleaved(fft_.output());
        for (std::size_t slot = 0; slot < out.slots(); ++slot) {
            const float* frame = history_.data() + slot * bands;
#pragma omp simd
            for (std::size_t n = 0; n < bands; ++n) {
                float re = 0;
                float im = 0;
#pragma GCC unroll 4
                for (std::size_t part = 0; part < qmf_prototype_slots; part += 2) {
                    const std::size_t at = part * bands + n;
                    re += window[at] * frame[at];
                    im += window[at + bands] * frame[at + bands];
                }
                folded[2 * n] = re * cosine[n] + im * sine[n];
                folded[2 * n + 1] = im * cosine[n] - re * sine[n];
            }
            fft_.run();
            float* out_re = out.re[slot].data();
            float* out_im = out.im[slot].data();
#pragma omp simd
            for (std::size_t lane = 0; lane < bands; ++lane) {
                out_re[lane] = lanes[2 * lane];
                out_im[lane] = lanes[2 * lane + 1];
            }
        }
    });
}

QmfSynthesiser::QmfSynthesiser(std::size_t bands, Simd simd)
    : simd_(simd),
      window_(modulated_prototype(bands)),
      half_bin_(half_bin_rotation(bands)),
      recent_(qmf_prototype_slots, bands),
      fft_(bands, Fft::Direction::inverse) {}

void QmfSynthesiser::process(const Subbands& in, std::span<float> hop) noexcept {
    vectorised(simd_, [&] {
        const std::size_t bands = fft_.size();
        const float* window = window_.data();
        const float* cosine = half_bin_.re[0].data();
        const float* sine = half_bin_.im[0].data();
        float* lanes = interleaved(fft_.input());
        const float* folded = interleaved(fft_.output());
        for (std::size_t slot = 0; slot < in.slots(); ++slot) {
            const float* in_re = in.re[slot].data();
            const float* in_im = in.im[slot].data();
#pragma omp simd
            for (std::size_t lane = 0; lane < bands; ++lane) {
                lanes[2 * lane] = in_re[lane];
                lanes[2 * lane + 1] = in_im[lane];
            }
            fft_.run();

            newest_ = (newest_ + qmf_prototype_slots - 1) % qmf_prototype_slots;
            float* newest_re = recent_.re[newest_].data();
            float* newest_im = recent_.im[newest_].data();
#pragma omp simd
            for (std::size_t n = 0; n < bands; ++n) {
                newest_re[n] = folded[2 * n] * cosine[n] - folded[2 * n + 1] * sine[n];
                newest_im[n] = folded[2 * n + 1] * cosine[n] + folded[2 * n] * sine[n];
            }

            std::array<const float*, qmf_prototype_slots> by_age{};
            for (std::size_t age = 0; age < qmf_prototype_slots; ++age) {
                const std::size_t row = (newest_ + age) % qmf_prototype_slots;
                by_age[age] = (age % 2 == 0 ? recent_.re : recent_.im)[row].data();
            }
            float* out = hop.data() + slot * bands;
#pragma omp simd
            for (std::size_t n = 0; n < bands; ++n) {
                float sum = 0;
#pragma GCC unroll 8
                for (std::size_t age = 0; age < qmf_prototype_slots; ++age) {
                    sum += window[age * bands + n] * by_age[age][n];
                }
                out[n] = sum;
            }
        }
    });
}

}  // namespace upmix
