#include "dsp/transform/qmf.hpp"

#include <array>
#include <cmath>
#include <numbers>

#include "dsp/core/vectors.hpp"

namespace upmix {
namespace {

// The prototype is a sum of cosines over its length. tools/fit_qmf_prototype.py fits these weights:
// the bank's echoes are at -65 dB, and the energy beyond one band width from the centre at -53 dB.
constexpr std::array prototype_cosines{1.0, 1.9499002, 1.4153331, 0.4501264, 0.0114072, 0.0026778};

// From one slot of the window to the next, every lane's carrier rotates by 90°. So even slots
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

Samples twice(const Samples& once) {
    Samples result = once;
    result.insert(result.end(), once.begin(), once.end());
    return result;
}

/// Over the even slots of the prototype's length if `parity` is 0, and the odd ones if it is 1.
template <typename V>
auto sum_of_taps(V v, const float* window, const float* signal, std::size_t bands,
                 std::size_t parity) noexcept {
    auto sum = v.load(window + parity * bands) * v.load(signal + parity * bands);
    for (std::size_t slot = parity + 2; slot < qmf_prototype_slots; slot += 2) {
        sum += v.load(window + slot * bands) * v.load(signal + slot * bands);
    }
    return sum;
}

template <typename Kernel>
void for_bank(Simd simd, std::size_t bands, const Kernel& kernel) noexcept {
    with_vectors(simd,
                 [&](auto v) { with_band_count(bands, [&](auto count) { kernel(v, count); }); });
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
      fft_(bands, simd) {}

void QmfAnalyser::process(std::span<const float> hop, Subbands& out) noexcept {
    slide(history_, hop);
    for_bank(simd_, fft_.size(), [&](auto v, auto bands) {
        const float* window = window_.data();
        const float* cosine = half_bin_.re[0].data();
        const float* sine = half_bin_.im[0].data();
        for (std::size_t slot = 0; slot < out.slots(); ++slot) {
            const Split<float> folded = out[slot];
            const float* frame = history_.data() + slot * bands;
            for (std::size_t n = 0; n < bands; n += v.width) {
                const auto re = sum_of_taps(v, window + n, frame + n, bands, 0);
                const auto im = sum_of_taps(v, window + n, frame + n, bands, 1);
                const auto c = v.load(cosine + n);
                const auto s = v.load(sine + n);
                v.store(re * c + im * s, folded.re + n);
                v.store(im * c - re * s, folded.im + n);
            }
            fft_.forward(folded, folded);
        }
    });
}

QmfSynthesiser::QmfSynthesiser(std::size_t bands, Simd simd)
    : simd_(simd),
      window_(twice(modulated_prototype(bands))),
      half_bin_(half_bin_rotation(bands)),
      recent_(2, qmf_prototype_slots * bands),
      folded_(1, bands),
      fft_(bands, simd) {}

void QmfSynthesiser::process(const Subbands& in, std::span<float> hop) noexcept {
    for_bank(simd_, fft_.size(), [&](auto v, auto bands) {
        const float* cosine = half_bin_.re[0].data();
        const float* sine = half_bin_.im[0].data();
        const Split<float> folded = folded_[0];
        for (std::size_t slot = 0; slot < in.slots(); ++slot) {
            fft_.inverse(in[slot], folded);

            newest_ = (newest_ + qmf_prototype_slots - 1) % qmf_prototype_slots;
            const float* window = &window_[(qmf_prototype_slots - newest_) * bands];
            float* now = recent_[newest_ % 2].data();
            float* newest_re = now + newest_ * bands;
            float* newest_im = &recent_[1 - newest_ % 2][newest_ * bands];
            float* out = hop.data() + slot * bands;
            for (std::size_t n = 0; n < bands; n += v.width) {
                const auto re = v.load(folded.re + n);
                const auto im = v.load(folded.im + n);
                const auto c = v.load(cosine + n);
                const auto s = v.load(sine + n);
                v.store(re * c - im * s, newest_re + n);
                v.store(im * c + re * s, newest_im + n);
                v.store(sum_of_taps(v, window + n, now + n, bands, 0) +
                            sum_of_taps(v, window + n, now + n, bands, 1),
                        out + n);
            }
        }
    });
}

void QmfSynthesiser::reset() noexcept {
    recent_.clear();
    newest_ = 0;
}

}  // namespace upmix
