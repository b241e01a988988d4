#include "dsp/timing.hpp"

#include <cmath>
#include <stdexcept>
#include <string>

namespace upmix {
namespace {

constexpr double slots_per_second = 750;  // 64 frames at 48 kHz
constexpr int look_aheads_per_second = 1500;

int latency_limit_ms(Latency latency) noexcept {
    switch (latency) {
        case Latency::low:
            return 13;
        case Latency::high:
            return 90;
        case Latency::normal:
            break;
    }
    return 24;
}

// KissFFT allocates while it transforms any other size.
bool has_only_small_factors(std::size_t n) noexcept {
    for (const std::size_t factor : {2U, 3U, 5U}) {
        while (n % factor == 0) {
            n /= factor;
        }
    }
    return n == 1;
}

}  // namespace

Timing Timing::choose(int sample_rate, Latency latency) {
    if (sample_rate < min_sample_rate || sample_rate > max_sample_rate) {
        throw std::invalid_argument("the sample rate is " + std::to_string(sample_rate) +
                                    " Hz; it must be from " + std::to_string(min_sample_rate) +
                                    " to " + std::to_string(max_sample_rate) + " Hz");
    }
    const auto slot = std::size_t{1} << std::lround(std::log2(sample_rate / slots_per_second));
    const auto look_ahead = static_cast<std::size_t>(sample_rate / look_aheads_per_second);
    const auto limit = static_cast<std::size_t>(sample_rate * latency_limit_ms(latency) / 1000);
    std::size_t slots = (limit - look_ahead) / (2 * slot);
    while (!has_only_small_factors(slots)) {
        --slots;
    }
    const std::size_t hop = slots * slot;
    const std::size_t pause = 2 * hop + slot + look_ahead <= limit ? slot : 0;
    return {sample_rate, slot, hop, look_ahead, pause};
}

std::size_t Timing::frames(float milliseconds) const noexcept {
    return static_cast<std::size_t>(std::lround(milliseconds * rate() / 1000));
}

}  // namespace upmix
