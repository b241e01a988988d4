#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "dsp/headphones/binaural_renderer.hpp"
#include "dsp/transform/filter_design.hpp"
#include "engine/hrtf/load.hpp"
#include "tests/support/hops.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {

/// What the two ears receive of an impulse from one speaker of 5.0.
[[nodiscard]] inline Audio ear_responses(Speaker speaker, const HeadphoneParameters& parameters,
                                         const HrirSet& head) {
    const Timing timing = Timing::choose(head.sample_rate, Latency::normal);
    const Layout& layout = layout_named("5.0");
    BinauralRenderer renderer(timing, std::array{&layout}, head, parameters, best_simd());
    Audio in(layout.size(), silence(1, head.sample_rate));
    in[layout.channel_of(speaker).value()][0] = 1;
    const std::vector sounding(layout.size(), true);
    return by_hops(in, timing.hop, 2, [&](const Block& speakers, Block& ears) {
        ears.clear();
        renderer.process(speakers, sounding, ears);
    });
}

[[nodiscard]] inline Audio band_passed(Audio ears, float low_hz, float high_hz,
                                       int rate = default_rate) {
    for (Signal& ear : ears) {
        FrequencyResponse bins = frequency_response(ear, 2 * ear.size());
        for (std::size_t k = 0; k < bins.size(); ++k) {
            const auto hz = static_cast<float>(k * rate) / static_cast<float>(2 * ear.size());
            bins[k] /= (1 + std::pow(low_hz / std::max(hz, 1.0F), 6.0F)) *
                       (1 + std::pow(hz / high_hz, 6.0F));
        }
        const std::size_t length = ear.size();
        ear = impulse_response(bins);
        ear.resize(length);
    }
    return ears;
}

/// By how much the left ear leads in the first 2.5 ms, below 1.5 kHz.
[[nodiscard]] inline double direct_lead_us(const Audio& ears) {
    const Audio direct = excerpt(ears, 0, 0.0025);
    const FrequencyResponse left = frequency_response(direct[0], default_rate / 10);
    const FrequencyResponse right = frequency_response(direct[1], default_rate / 10);
    const auto match = [&](int lead_us) {
        double sum = 0;
        for (std::size_t k = 20; k < 150; ++k) {
            sum += std::cos(std::arg(left[k] / right[k]) -
                            2e-5 * std::numbers::pi * static_cast<double>(k) * lead_us);
        }
        return sum;
    };
    int best = 0;
    for (int lead_us = -1'000; lead_us <= 1'000; lead_us += 2) {
        best = match(lead_us) > match(best) ? lead_us : best;
    }
    return best;
}

/// The left ear's level over the right's in the first 2.5 ms, in the octave above `hz`.
[[nodiscard]] inline double direct_balance_db(const Audio& ears, std::size_t hz) {
    const Audio direct = excerpt(ears, 0, 0.0025);
    const FrequencyResponse left = frequency_response(direct[0], default_rate / 10);
    const FrequencyResponse right = frequency_response(direct[1], default_rate / 10);
    double sum = 0;
    for (std::size_t k = hz / 10; k < hz / 5; ++k) {
        sum += ratio_db(std::norm(left[k]), std::norm(right[k]));
    }
    return 10 * sum / static_cast<double>(hz);
}

}  // namespace upmix::test
