#include "dsp/speakers/linkwitz_riley.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace upmix {
namespace {

/// The filter itself: two Butterworth state-variable sections with trapezoidal integrators, a form
/// that stays accurate when the crossover is a tiny fraction of the rate.
struct CrossoverSections {
    LinkwitzRiley::Pass pass;
    double warped;  // the integrators' gain
    std::array<double, LinkwitzRiley::order> state{};

    double next(double sample) noexcept {
        const double feedback = std::numbers::sqrt2 + warped;
        for (std::size_t i = 0; i < state.size(); i += 2) {
            const double high =
                (sample - feedback * state[i] - state[i + 1]) / (1 + feedback * warped);
            const double band = state[i] + warped * high;
            const double low = state[i + 1] + warped * band;
            state[i] = band + warped * high;
            state[i + 1] = low + warped * band;
            sample = pass == LinkwitzRiley::Pass::low ? low : high;
        }
        return sample;
    }
};

}  // namespace

LinkwitzRiley::LinkwitzRiley(Pass pass, float crossover_hz, float sample_rate, Simd simd) noexcept
    : simd_(simd) {
    const CrossoverSections at_rest{pass, std::tan(std::numbers::pi * crossover_hz / sample_rate)};
    const auto respond = [](CrossoverSections filter, std::size_t impulse_at) {
        Response response{};
        for (std::size_t n = 0; n < step; ++n) {
            response.output[n] = static_cast<float>(filter.next(n == impulse_at ? 1 : 0));
        }
        std::ranges::transform(filter.state, response.state.begin(),
                               [](double value) { return static_cast<float>(value); });
        return response;
    };
    for (std::size_t n = 0; n < step; ++n) {
        to_input_[n] = respond(at_rest, n);
    }
    constexpr std::size_t never = step;
    for (std::size_t i = 0; i < order; ++i) {
        CrossoverSections charged = at_rest;
        charged.state[i] = 1;
        to_state_[i] = respond(charged, never);
    }
}

void LinkwitzRiley::process(std::span<const float> in, std::span<float> out) noexcept {
    vectorised(simd_, [&] {
        std::array<float, order> state = state_;
        for (std::size_t at = 0; at < in.size(); at += step) {
            std::array<float, step> input{};
            std::copy_n(&in[at], step, input.begin());
            const std::array<float, order> before = state;
            const auto total = [&](const auto& part) {
                float sum = 0;
                for (std::size_t n = 0; n < step; ++n) {
                    sum += part(to_input_[n]) * input[n];
                }
                for (std::size_t i = 0; i < order; ++i) {
                    sum += part(to_state_[i]) * before[i];
                }
                return sum;
            };
#pragma omp simd
            for (std::size_t n = 0; n < step; ++n) {
                out[at + n] = total([n](const Response& response) { return response.output[n]; });
            }
#pragma omp simd
            for (std::size_t i = 0; i < order; ++i) {
                state[i] = total([i](const Response& response) { return response.state[i]; });
            }
        }
        state_ = state;
    });
}

}  // namespace upmix
