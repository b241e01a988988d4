#include "engine/resampled_response.hpp"

#include <fmt/format.h>
#include <soxr.h>

#include <algorithm>
#include <stdexcept>

namespace upmix {

std::vector<float> resampled_response(std::span<const float> taps, double from_rate, double to_rate,
                                      std::size_t margin, Passband passband) {
    const soxr_quality_spec_t quality =
        soxr_quality_spec(passband == Passband::wide ? SOXR_HQ : SOXR_LQ, 0);
    std::vector<float> padded(taps.size() + 2 * margin);
    std::ranges::transform(taps, padded.data() + margin, [&](float tap) {
        return static_cast<float>(tap * from_rate / to_rate);
    });
    std::vector<float> result(
        static_cast<std::size_t>(static_cast<double>(padded.size()) * to_rate / from_rate));
    if (const soxr_error_t error =
            soxr_oneshot(from_rate, to_rate, 1, padded.data(), padded.size(), nullptr,
                         result.data(), result.size(), nullptr, nullptr, &quality, nullptr)) {
        throw std::runtime_error(fmt::format("it cannot be resampled ({})", error));
    }
    return result;
}

}  // namespace upmix
