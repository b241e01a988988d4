#pragma once

#include <optional>

#include "engine/builder.hpp"
#include "engine/hot_swap.hpp"

namespace upmix::test {

/// Feeds a `HotSwap` as `LiveEngine` does, but builds on the spot, so that a test decides on which
/// sample a change comes.
struct SwapDriver {
    void configure(HotSwap& swap, const Patch& patch, const Parameters& parameters) {
        const EngineOrder wanted{patch, parameters, {}};
        if (order && order->same_structure(wanted)) {
            swap.post(parameters);
        } else {
            auto engine = std::make_unique<Engine>(patch, parameters);
            latency = engine->latency();
            swap.install(std::move(engine));
        }
        order = wanted;
    }

    void fade_out(HotSwap& swap) {
        swap.fade_out();
        order.reset();
    }

    std::optional<EngineOrder> order;
    std::size_t latency = 0;
};

}  // namespace upmix::test
