#include "dsp/transform/convolver.hpp"

#include <algorithm>
#include <complex>

namespace upmix {
namespace {

std::complex<float> stereo_tap(const StereoResponse& response, std::size_t n) noexcept {
    return {n < response.left.size() ? response.left[n] : 0,
            n < response.right.size() ? response.right[n] : 0};
}

}  // namespace

Convolver::Convolver(std::size_t hop, std::span<const StereoResponse> responses, Simd simd)
    : simd_(simd), fft_(2 * hop, simd), sum_(2 * hop) {
    for (const StereoResponse& response : responses) {
        const std::size_t length = std::max(response.left.size(), response.right.size());
        partitions_ = std::max(partitions_, (length + hop - 1) / hop);
    }
    const StereoResponse none;
    for (std::size_t input = 0; input < responses.size(); input += 2) {
        const StereoResponse& second = input + 1 < responses.size() ? responses[input + 1] : none;
        InputPair pair{Block(2, 2 * hop), {}, std::vector(partitions_, Halves(2 * hop))};
        for (std::size_t partition = 0; partition < partitions_; ++partition) {
            pair.filter.push_back(partition_of(responses[input], second, partition));
        }
        pairs_.push_back(std::move(pair));
    }
}

Convolver::Halves Convolver::partition_of(const StereoResponse& first, const StereoResponse& second,
                                          std::size_t partition) {
    const std::size_t size = fft_.size();
    const std::size_t hop = size / 2;
    const float scale = 0.5F / static_cast<float>(size);
    const auto transform = [&](std::complex<float> weight_of_second, Spectrum& out) {
        for (std::size_t n = 0; n < hop; ++n) {
            const std::size_t at = partition * hop + n;
            const std::complex<float> tap =
                scale * (stereo_tap(first, at) + weight_of_second * stereo_tap(second, at));
            out.re[n] = tap.real();
            out.im[n] = tap.imag();
        }
        fft_.forward(out.split(), out.split());
    };
    Halves halves(size);
    transform({0, -1}, halves.direct);
    transform({0, 1}, halves.mirror);
    return halves;
}

void Convolver::process(const Block& inputs, std::span<float> left,
                        std::span<float> right) noexcept {
    for (std::size_t input = 0; input < inputs.channels(); ++input) {
        slide(pairs_[input / 2].frame[input % 2], inputs[input]);
    }
    newest_ = (newest_ + partitions_ - 1) % partitions_;
    sum_.clear();
    vectorised(simd_, [&] {
        for (InputPair& pair : pairs_) {
            analyse(pair);
            for (std::size_t age = 0; age < partitions_; ++age) {
                accumulate(pair.filter[age], pair.history[(newest_ + age) % partitions_]);
            }
        }
    });
    fft_.inverse(sum_.split(), sum_.split());
    const std::size_t hop = fft_.size() / 2;
    std::copy_n(&sum_.re[hop], hop, left.begin());
    std::copy_n(&sum_.im[hop], hop, right.begin());
}

void Convolver::analyse(InputPair& pair) noexcept {
    const std::size_t size = fft_.size();
    Halves& out = pair.history[newest_];
    fft_.forward({pair.frame[0].data(), pair.frame[1].data()}, out.direct.split());

    const float* re = out.direct.re.data();
    const float* im = out.direct.im.data();
    float* mirror_re = out.mirror.re.data();
    float* mirror_im = out.mirror.im.data();
    mirror_re[0] = re[0];
    mirror_im[0] = -im[0];
#pragma omp simd
    for (std::size_t k = 1; k < size; ++k) {
        mirror_re[k] = re[size - k];
        mirror_im[k] = -im[size - k];
    }
}

void Convolver::accumulate(const Halves& filter, const Halves& input) noexcept {
    const auto add_product = [this](const Spectrum& a, const Spectrum& b) {
        const std::size_t size = sum_.size();
        const float* a_re = a.re.data();
        const float* a_im = a.im.data();
        const float* b_re = b.re.data();
        const float* b_im = b.im.data();
        float* re = sum_.re.data();
        float* im = sum_.im.data();
#pragma omp simd
        for (std::size_t k = 0; k < size; ++k) {
            const float product_re = a_re[k] * b_re[k] - a_im[k] * b_im[k];
            const float product_im = a_re[k] * b_im[k] + a_im[k] * b_re[k];
            re[k] += product_re;
            im[k] += product_im;
        }
    };
    add_product(filter.direct, input.direct);
    add_product(filter.mirror, input.mirror);
}

void Convolver::reset() noexcept {
    for (InputPair& pair : pairs_) {
        pair.frame.clear();
        for (Halves& past : pair.history) {
            past.direct.clear();
            past.mirror.clear();
        }
    }
}

}  // namespace upmix
