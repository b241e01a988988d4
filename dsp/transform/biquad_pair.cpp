#include "dsp/transform/biquad_pair.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/vectors.hpp"

namespace upmix {
namespace {

/// The filter itself: state-variable sections with trapezoidal integrators, a form that stays
/// accurate when the frequency is a tiny fraction of the rate.
struct StateVariableFilter {
    std::array<Biquad, 2> sections;
    double sample_rate;
    std::array<double, BiquadPair::order> state{};

    double next(double sample) noexcept {
        for (std::size_t n = 0; n < sections.size(); ++n) {
            const Biquad& section = sections[n];
            const double warped = std::tan(std::numbers::pi * section.hz / sample_rate);
            const double feedback = 1 / section.q + warped;
            double& first = state[2 * n];
            double& second = state[2 * n + 1];
            const double high = (sample - feedback * first - second) / (1 + feedback * warped);
            const double band = first + warped * high;
            const double low = second + warped * band;
            first = band + warped * high;
            second = low + warped * band;
            sample = section.high * high + section.band * band + section.low * low;
        }
        return sample;
    }
};

}  // namespace

BiquadPair::BiquadPair(const std::array<Biquad, 2>& sections, float sample_rate, Simd simd) noexcept
    : simd_(simd) {
    const StateVariableFilter at_rest{sections, sample_rate};
    const auto respond = [](StateVariableFilter filter, std::size_t impulse_at) {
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
        StateVariableFilter charged = at_rest;
        charged.state[i] = 1;
        to_state_[i] = respond(charged, never);
    }
}

void BiquadPair::process(std::span<const float> in, std::span<float> out) noexcept {
    with_vectors(simd_, [&](auto v) {
        using State = Vectors<order>;
        State::Floats state = State::load(state_.data());
        const std::size_t count = in.size();
        const float* from = in.data();
        float* to = out.data();
        for (std::size_t at = 0; at < count; at += step) {
            // The state's terms come last, as only they wait for the step before.
            const auto total = [&](const auto& part) {
                auto sum = part(to_input_[0]) * from[at];
                for (std::size_t n = 1; n < step; ++n) {
                    sum += part(to_input_[n]) * from[at + n];
                }
                return (sum + part(to_state_[0]) * state[0] + part(to_state_[1]) * state[1]) +
                       (part(to_state_[2]) * state[2] + part(to_state_[3]) * state[3]);
            };
            std::array<typename decltype(v)::Floats, step / v.width> outputs{};
            for (std::size_t n = 0; n < outputs.size(); ++n) {
                outputs[n] = total([&](const Response& response) {
                    return v.load(&response.output[n * v.width]);
                });
            }
            state =
                total([](const Response& response) { return State::load(response.state.data()); });
            for (std::size_t n = 0; n < outputs.size(); ++n) {
                v.store(outputs[n], to + at + n * v.width);
            }
        }
        State::store(state, state_.data());
    });
}

}  // namespace upmix
