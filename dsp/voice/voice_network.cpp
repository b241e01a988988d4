#include "dsp/voice/voice_network.hpp"

#include <algorithm>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/vectors.hpp"

namespace upmix::voice {
namespace {

float sigmoid(float x) noexcept {
    return 1 / (1 + fast_exp(-x));
}

float hyperbolic_tangent(float x) noexcept {
    return 2 * sigmoid(2 * x) - 1;
}

/// Adds a layer's rectified output to its input.
template <typename V, std::size_t Size>
void refine(V v, const DenseLayer<Size, Size>& layer, std::array<float, Size>& values) noexcept {
    std::array<float, Size> change;
    layer.apply(v.simd, values, change);
#pragma omp simd
    for (std::size_t n = 0; n < Size; ++n) {
        values[n] += greater(change[n], 0);
    }
}

using Context = std::array<float, context_size * band_count>;

template <typename V, std::size_t Frames>
void judge_bands(V v, const Head<Frames>& head, const std::array<const Features*, Frames>& frames,
                 const Context& context, MidSide& shares) noexcept {
    using Floats = typename V::Floats;
    // This many vectors of bands share each weight that is fetched.
    constexpr std::size_t vectors = 10;
    static_assert(band_count % (vectors * V::width) == 0);

    // The first value of a band's context also goes straight to both of its outputs.
    std::copy_n(context.begin(), band_count, shares.mid.begin());
    shares.side = shares.mid;
    for (std::size_t first = 0; first < band_count; first += vectors * V::width) {
        for (std::size_t unit = 0; unit < band_units; ++unit) {
            Floats sums[vectors]{};
            const auto add = [&](const float* input, float gain) {
#pragma GCC unroll 10
                for (std::size_t n = 0; n < vectors; ++n) {
                    sums[n] += gain * v.load(input + first + n * V::width);
                }
            };
            const float* weight = &head.features[unit * Frames * feature::count];
            for (const Features* frame : frames) {
                for (const PerBand& values : *frame) {
                    add(values.data(), *weight++);
                }
            }
            for (std::size_t n = 0; n < context_size; ++n) {
                add(&context[n * band_count], head.context[unit * context_size + n]);
            }
            const float bias = head.bias[unit];
            const float to_mid = head.output[unit];
            const float to_side = head.output[band_units + unit];
#pragma GCC unroll 10
            for (std::size_t n = 0; n < vectors; ++n) {
                const Floats sum = sums[n] + bias;
                const Floats rectified = sum > 0 ? sum : Floats{};
                float* mid = &shares.mid[first + n * V::width];
                float* side = &shares.side[first + n * V::width];
                v.store(v.load(mid) + to_mid * rectified, mid);
                v.store(v.load(side) + to_side * rectified, side);
            }
        }
    }
#pragma omp simd
    for (std::size_t band = 0; band < band_count; ++band) {
        shares.mid[band] = sigmoid(shares.mid[band]);
        shares.side[band] = sigmoid(shares.side[band]);
    }
}

}  // namespace

template <typename V>
void Network::encode(V v, const Features& features, State& encoded) const noexcept {
    std::array<float, encoder_inputs> inputs;
    float* next = inputs.data();
    for (std::size_t n = 0; n < spectral_features; ++n) {
        next = std::copy_n(features[n].begin(), band_count, next);
    }
    // The phase of a weak bin is mostly noise.
#pragma omp simd
    for (std::size_t bin = 0; bin < single_bins; ++bin) {
        const float salience = 2 * sigmoid(1.5F * features[feature::level][bin] - 0.5F);
        for (std::size_t n = 0; n < phase_features; ++n) {
            next[n * single_bins + bin] = salience * features[spectral_features + n][bin];
        }
    }
    weights_->encoder.apply(v.simd, inputs, encoded);
#pragma omp simd
    for (std::size_t n = 0; n < state_size; ++n) {
        encoded[n] = greater(encoded[n], 0);
    }
}

// A gated recurrent unit, with the reset gate applied after the state's matrix.
template <typename V>
void Network::remember(V v, const State& encoded) noexcept {
    std::array<float, 3 * state_size> of_input;
    std::array<float, 3 * state_size> of_state;
    weights_->gates_of_input.apply(v.simd, encoded, of_input);
    weights_->gates_of_state.apply(v.simd, state_, of_state);
    std::array<float, 2 * state_size> gates;
#pragma omp simd
    for (std::size_t n = 0; n < gates.size(); ++n) {
        gates[n] = sigmoid(of_input[n] + of_state[n]);
    }
#pragma omp simd
    for (std::size_t n = 0; n < state_size; ++n) {
        const float reset = gates[n];
        const float kept = gates[state_size + n];
        const std::size_t at = 2 * state_size + n;
        const float candidate = hyperbolic_tangent(of_input[at] + reset * of_state[at]);
        state_[n] = candidate + kept * (state_[n] - candidate);
    }
}

template <std::size_t Frames>
float Network::judge(const Head<Frames>& head, const std::array<const Features*, Frames>& frames,
                     MidSide& shares) noexcept {
    float log_odds = weights_->activity_bias[0];
    with_vectors(simd_, [&](auto v) {
        State encoded;
        encode(v, *frames.back(), encoded);
        refine(v, weights_->before_memory, encoded);
        remember(v, encoded);
#pragma omp simd
        for (std::size_t n = 0; n < state_size; ++n) {
            encoded[n] += state_[n];
        }
        refine(v, weights_->after_memory, encoded);
        alignas(32) Context context;
        head.decoder.apply(v.simd, encoded, context);
        judge_bands(v, head, frames, context, shares);
        log_odds += dot_product(weights_->activity, encoded, v.simd);
    });
    return sigmoid(log_odds);
}

float Network::process(const Features& features, MidSide& shares) noexcept {
    return judge(weights_->causal, {&features}, shares);
}

float Network::process_late(const Features& before, const Features& features,
                            MidSide& shares) noexcept {
    return judge(weights_->look_ahead, {&before, &features}, shares);
}

}  // namespace upmix::voice
