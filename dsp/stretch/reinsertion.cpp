#include "dsp/stretch/reinsertion.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/core/levels.hpp"

namespace upmix {
namespace {

// The ear forgives a late attack more than an early one.
constexpr int most_early_ms = 1;
constexpr int most_late_ms = 2;
// What a shift must gain in normalised correlation. Chance alone then leaves an attack on time.
constexpr double cost_per_ms = 0.1;

double agreement(const Block& attack, Tape& tape, FrameIndex start, Simd simd) {
    double cross = 0;
    double attack_energy = 0;
    double steady_energy = 0;
    for (std::size_t channel = 0; channel < attack.channels(); ++channel) {
        const auto steady = tape.at(channel, start, static_cast<FrameIndex>(attack.frames()));
        cross += dot_product(attack[channel], steady, simd);
        attack_energy += dot_product(attack[channel], attack[channel], simd);
        steady_energy += dot_product(steady, steady, simd);
    }
    return cross / std::sqrt(attack_energy * steady_energy + 1e-60);
}

}  // namespace

FrameIndex reinsert(const Attack& attack, Tape& tape, FrameIndex due, int sample_rate) {
    const FrameIndex start = due - (attack.region.onset - attack.start);
    const FrameIndex millisecond = sample_rate / 1000;
    const Simd simd = best_simd();
    FrameIndex shift = 0;
    double best = -HUGE_VAL;
    for (FrameIndex lag = -most_early_ms * millisecond; lag <= most_late_ms * millisecond; ++lag) {
        const double cost =
            cost_per_ms * std::abs(static_cast<double>(lag)) / static_cast<double>(millisecond);
        if (const double score = agreement(attack.samples, tape, start + lag, simd) - cost;
            score > best) {
            best = score;
            shift = lag;
        }
    }
    for (std::size_t channel = 0; channel < tape.channels(); ++channel) {
        const std::span<const float> samples = attack.samples[channel];
        const std::span<float> steady = tape.at(channel, start + shift, std::ssize(samples));
        std::ranges::transform(steady, samples, steady.begin(), std::plus{});
    }
    return due + shift;
}

}  // namespace upmix
