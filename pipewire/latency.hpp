#pragma once

#include <spa/param/latency-utils.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace upmix::pw {

/// The latency between a port and an end of the graph. The direction is input for what lies
/// downstream, and output for what lies upstream.
using PathLatency = spa_latency_info;

[[nodiscard]] inline PathLatency no_latency(spa_direction direction) noexcept {
    PathLatency latency{};
    latency.direction = direction;
    return latency;
}

/// Empty unless `param` is a latency in this direction.
[[nodiscard]] inline std::optional<PathLatency> parse_latency(const spa_pod& param,
                                                              spa_direction direction) noexcept {
    PathLatency latency{};
    const bool matches = spa_latency_parse(&param, &latency) >= 0 && latency.direction == direction;
    return matches ? std::optional(latency) : std::nullopt;
}

/// The parameter that passes on a path's latency, with the upmixer's own added.
class LatencyParam {
public:
    LatencyParam(PathLatency path, std::size_t own_frames) noexcept {
        spa_process_latency_info own{};
        own.rate = static_cast<decltype(own.rate)>(own_frames);
        spa_process_latency_info_add(&own, &path);
        spa_pod_builder builder{};
        spa_pod_builder_init(&builder, storage_.data(), sizeof(storage_));
        spa_latency_build(&builder, SPA_PARAM_Latency, &path);
    }

    [[nodiscard]] const spa_pod* get() const noexcept {
        return reinterpret_cast<const spa_pod*>(storage_.data());
    }

private:
    alignas(std::uint64_t) std::array<std::uint8_t, 512> storage_{};
};

}  // namespace upmix::pw
