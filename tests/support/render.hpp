#pragma once

#include <cstddef>
#include <string_view>

#include "dsp/upmixer.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {

[[nodiscard]] Format format_of(std::string_view input, std::string_view output,
                               int rate = default_rate);

/// The defaults without `voice.detect`, for sources that are placed and are no real voices.
[[nodiscard]] inline Parameters by_position() noexcept {
    Parameters parameters;
    parameters.voice.detect = false;
    return parameters;
}

/// Feeds `input` to `upmixer` in blocks. The result has its latency.
[[nodiscard]] Audio feed(Upmixer& upmixer, const Audio& input, std::size_t output_channels,
                         std::size_t block = 1024);

/// What a new `Upmixer` makes of `input`: aligned with it, and as long.
[[nodiscard]] Audio render(Audio input, const Parameters& parameters = {},
                           const Format& format = {});

}  // namespace upmix::test
