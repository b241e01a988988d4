#pragma once

#include <algorithm>
#include <cstddef>

#include "dsp/core/samples.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {

/// Calls `stage(in, out)` on each hop of `input`, the last one padded with silence, and gathers
/// `outputs` channels as long as the input.
template <typename Stage>
[[nodiscard]] Audio by_hops(const Audio& input, std::size_t hop, std::size_t outputs,
                            const Stage& stage) {
    const std::size_t frames = input.front().size();
    Audio output(outputs, Signal(frames));
    Block in(input.size(), hop);
    Block out(outputs, hop);
    for (std::size_t at = 0; at < frames; at += hop) {
        const std::size_t count = std::min(hop, frames - at);
        in.clear();
        for (std::size_t channel = 0; channel < input.size(); ++channel) {
            std::copy_n(&input[channel][at], count, in[channel].data());
        }
        stage(in, out);
        for (std::size_t channel = 0; channel < outputs; ++channel) {
            std::copy_n(out[channel].data(), count, &output[channel][at]);
        }
    }
    return output;
}

}  // namespace upmix::test
