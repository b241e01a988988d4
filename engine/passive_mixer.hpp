#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/upmixer.hpp"

namespace upmix {

/// The cheapest way from an `Upmixer`'s inputs to its outputs, for when there is no time to upmix.
/// Each channel goes to its own speaker, or else to the front. Every setting that lowers a level
/// still does, and none raises one.
class PassiveMixer {
public:
    PassiveMixer(const Format& format, const Parameters& parameters);

    void set_parameters(const Parameters& parameters) noexcept;
    /// As `Upmixer::process`, with no latency.
    void process(std::span<const float* const> input, std::span<float* const> output,
                 std::size_t frames) noexcept;

private:
    struct Route {
        std::size_t from;
        std::size_t to;
        float gain;
    };

    void add_routes(std::size_t from, const Placement& channel);

    const Layout* output_;
    std::vector<Route> routes_;
    std::array<float, speaker_count> gains_{};  ///< By output channel. They rise from 0.
    std::array<float, speaker_count> target_gains_{};
    float ceiling_ = 1;
};

}  // namespace upmix
