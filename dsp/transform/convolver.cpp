#include "dsp/transform/convolver.hpp"

#include <algorithm>
#include <utility>

#include "dsp/core/vectors.hpp"

namespace upmix {
namespace {

/// So many products are summed in registers. More would not leave one for each pointer.
constexpr std::size_t products_per_pass = 4;

/// The rows of one partition's filter and of the past frame that it applies to.
struct SpectralProduct {
    const float* filter;
    const float* frame;
};

template <typename V>
Complexes<typename V::Floats> load_bins(const float* row, std::size_t bin) noexcept {
    return {V::load(row + 2 * bin), V::load(row + 2 * bin + V::width)};
}

template <typename V>
void store_bins(const Complexes<typename V::Floats>& bins, float* row, std::size_t bin) noexcept {
    V::store(bins.re, row + 2 * bin);
    V::store(bins.im, row + 2 * bin + V::width);
}

/// Gives twice the bins of the real part and of the imaginary part of the signal whose transform
/// is `both`, which has room for a bin beyond its last. A null row is left out.
template <typename V>
void unpack_real_pair(Split<float> both, std::size_t nyquist, float* first,
                      float* second) noexcept {
    using Bins = Complexes<typename V::Floats>;
    both.set(2 * nyquist, both[0]);
    for (std::size_t k = 0; k <= nyquist; k += V::width) {
        const std::size_t image = 2 * nyquist - k - (V::width - 1);
        const Bins up{V::load(both.re + k), V::load(both.im + k)};
        const Bins down{V::reversed(V::load(both.re + image)),
                        V::reversed(V::load(both.im + image))};
        if (first != nullptr) {
            store_bins<V>({up.re + down.re, up.im - down.im}, first, k);
        }
        if (second != nullptr) {
            store_bins<V>({up.im + down.im, down.re - up.re}, second, k);
        }
    }
}

/// The reverse, at unity gain.
template <typename V>
void pack_real_pair(const float* first, const float* second, std::size_t nyquist,
                    Split<float> both) noexcept {
    for (std::size_t k = 0; k <= nyquist; k += V::width) {
        const std::size_t image = 2 * nyquist - k - (V::width - 1);
        const auto a = load_bins<V>(first, k);
        const auto b = load_bins<V>(second, k);
        V::store(V::reversed(a.re + b.im), both.re + image);
        V::store(V::reversed(b.re - a.im), both.im + image);
        V::store(a.re - b.im, both.re + k);
        V::store(a.im + b.re, both.im + k);
    }
}

template <typename V, std::size_t Count>
void add_products(std::array<SpectralProduct, Count> products, std::size_t nyquist,
                  float* sum) noexcept {
    for (std::size_t k = 0; k <= nyquist; k += V::width) {
        auto bins = load_bins<V>(sum, k);
#pragma GCC unroll 4
        for (const SpectralProduct& product : products) {
            const auto a = load_bins<V>(product.filter, k);
            const auto b = load_bins<V>(product.frame, k);
            bins = {bins.re + a.re * b.re - a.im * b.im, bins.im + a.re * b.im + a.im * b.re};
        }
        store_bins<V>(bins, sum, k);
    }
}

float* row_or_null(Block& rows, std::size_t row) noexcept {
    return row < rows.channels() ? rows[row].data() : nullptr;
}

}  // namespace

Convolver::Convolver(std::size_t hop, std::span<const StereoResponse> responses, Simd simd)
    : simd_(simd),
      hop_(hop),
      fft_(2 * hop, simd),
      both_(2 * hop + 1),
      sums_(2, 2 * (hop + widest_vector)) {
    const auto rows_for = [&](std::size_t taps) {
        return Block((taps + hop - 1) / hop, sums_.frames());
    };
    for (const auto& [left, right] : responses) {
        inputs_.push_back({Samples(2 * hop),
                           {rows_for(left.size()), rows_for(right.size())},
                           rows_for(std::max({left.size(), right.size(), hop}))});
    }
    set_filters(0, responses, SIZE_MAX);
}

Convolver::Convolver(std::size_t hop, std::span<const float> taps, Simd simd)
    : Convolver(hop, std::array{StereoResponse{{taps.begin(), taps.end()}, {}}}, simd) {}

void Convolver::process(const Block& inputs, std::span<float> left,
                        std::span<float> right) noexcept {
    for (std::size_t input = 0; input < inputs.channels(); ++input) {
        feed(input, inputs[input]);
    }
    analyse();
    accumulate();
    synthesise(left, right);
}

void Convolver::feed(std::size_t input, std::span<const float> hop) noexcept {
    slide(inputs_[input].frame, hop);
    // A hop is in two frames, and the last of the silent ones must still enter the history.
    inputs_[input].hops_to_sound = inputs_[input].history.channels() + 2;
}

void Convolver::rest(std::size_t input) noexcept {
    if (sounds(input)) {
        const std::span<float> frame(inputs_[input].frame);
        std::ranges::copy(frame.last(hop_), frame.begin());
        clear(frame.last(hop_));
        --inputs_[input].hops_to_sound;
    }
}

void Convolver::analyse() noexcept {
    Input* unpaired = nullptr;
    for (Input& input : inputs_) {
        if (input.hops_to_sound > 0 && unpaired != nullptr) {
            analyse(*std::exchange(unpaired, nullptr), &input);
        } else if (input.hops_to_sound > 0) {
            unpaired = &input;
        }
    }
    if (unpaired != nullptr) {
        analyse(*unpaired, nullptr);
    }
}

void Convolver::analyse(Input& first, Input* second) noexcept {
    const auto next_row = [](Input& input) {
        input.newest = (input.newest == 0 ? input.history.channels() : input.newest) - 1;
        return input.history[input.newest].data();
    };
    if (second == nullptr) {
        clear(both_.im);
    }
    fft_.forward({first.frame.data(), (second != nullptr ? second->frame : both_.im).data()},
                 both_.split());
    float* first_row = next_row(first);
    float* second_row = second != nullptr ? next_row(*second) : nullptr;
    with_vectors(simd_, [&]<typename V>(V) {
        unpack_real_pair<V>(both_.split(), hop_, first_row, second_row);
    });
}

void Convolver::accumulate(std::size_t step, std::size_t steps) noexcept {
    with_vectors(simd_, [&]<typename V>(V) {
        for (std::size_t output = 0; output < sums_.channels(); ++output) {
            float* sum = sums_[output].data();
            std::array<SpectralProduct, products_per_pass> products{};
            std::size_t waiting = 0;
            for (const Input& input : inputs_) {
                const Block& filter = input.filter[output];
                const std::size_t end =
                    input.hops_to_sound > 0 ? filter.channels() * (step + 1) / steps : 0;
                for (std::size_t age = filter.channels() * step / steps; age < end; ++age) {
                    const std::size_t past = (input.newest + age) % input.history.channels();
                    products[waiting++] = {filter[age].data(), input.history[past].data()};
                    if (waiting == products.size()) {
                        add_products<V>(products, hop_, sum);
                        waiting = 0;
                    }
                }
            }
            for (const SpectralProduct& product : std::span(products).first(waiting)) {
                add_products<V>(std::array{product}, hop_, sum);
            }
        }
    });
}

void Convolver::synthesise(std::span<float> left, std::span<float> right) noexcept {
    transform_sums();
    std::copy_n(&both_.re[hop_], left.size(), left.begin());
    std::copy_n(&both_.im[hop_], right.size(), right.begin());
}

void Convolver::transform_sums() noexcept {
    with_vectors(simd_, [&]<typename V>(V) {
        pack_real_pair<V>(sums_[0].data(), sums_[1].data(), hop_, both_.split());
    });
    sums_.clear();
    fft_.inverse(both_.split(), both_.split());
}

void Convolver::fade_to_new_filters(std::span<float> left, std::span<float> right) noexcept {
    accumulate();
    transform_sums();
    for (std::size_t n = 0; n < hop_; ++n) {
        const float t = static_cast<float>(n + 1) / static_cast<float>(hop_);
        const float share = t * t * (3 - 2 * t);
        left[n] += share * (both_.re[hop_ + n] - left[n]);
        right[n] += share * (both_.im[hop_ + n] - right[n]);
    }
}

void Convolver::set_filters(std::size_t first, std::span<const StereoResponse> responses,
                            std::size_t changed) noexcept {
    for (std::size_t n = 0; n < responses.size(); ++n) {
        Input& input = inputs_[first + n];
        const std::size_t frames = std::min(changed, input.history.channels() * hop_);
        for (std::size_t partition = 0; partition * hop_ < frames; ++partition) {
            transform_partition(responses[n], partition, input);
        }
    }
}

void Convolver::transform_partition(const StereoResponse& response, std::size_t partition,
                                    Input& input) noexcept {
    // Unpacking doubles the filter and the frame, and the inverse transform is not normalised.
    const float gain = 0.25F / static_cast<float>(fft_.size());
    const auto add_partition = [&](std::span<float> sum, std::span<const float> taps) {
        taps = taps.subspan(std::min(partition * hop_, taps.size()));
        add_scaled(sum.first(std::min(hop_, taps.size())), taps, gain);
    };
    both_.clear();
    add_partition(both_.re, response.left);
    add_partition(both_.im, response.right);
    fft_.forward(both_.split(), both_.split());
    with_vectors(simd_, [&]<typename V>(V) {
        unpack_real_pair<V>(both_.split(), hop_, row_or_null(input.filter[0], partition),
                            row_or_null(input.filter[1], partition));
    });
}

void Convolver::reset() noexcept {
    for (Input& input : inputs_) {
        clear(input.frame);
        input.history.clear();
        input.hops_to_sound = 0;
    }
    sums_.clear();
}

}  // namespace upmix
