#pragma once

#include <spa/pod/builder.h>
#include <spa/pod/command.h>

#include <array>
#include <cstdint>

#include "pipewire/graph.hpp"

// Between a `Graph`'s plain data and the pods that PipeWire's parameters are made of.

namespace upmix::pw {

/// Each stores what a parameter says, and ignores those that it has no use for.
void read_node_param(std::uint32_t id, const spa_pod& param, Graph::Node& node);
void read_port_param(const spa_pod& param, Graph::Port& port);
void read_card_param(std::uint32_t id, const spa_pod& param, Graph::Card& card);
/// True if the `Props` object held any part of a volume.
bool read_volume(const spa_pod& props, Volume& volume);

/// Builds one parameter, which lives as long as the builder.
class ParamBuilder {
public:
    ParamBuilder() noexcept { spa_pod_builder_init(&builder_, storage_.data(), sizeof(storage_)); }
    ParamBuilder(const ParamBuilder&) = delete;
    ParamBuilder& operator=(const ParamBuilder&) = delete;

    [[nodiscard]] const spa_pod* volume(const Volume& volume) noexcept;
    [[nodiscard]] const spa_pod* route_volume(const Graph::DeviceRoute& route,
                                              const Volume& volume) noexcept;
    [[nodiscard]] const spa_pod* profile(int index) noexcept;
    [[nodiscard]] const spa_pod* no_client_upmix() noexcept;
    [[nodiscard]] const spa_command* command(std::uint32_t id) noexcept;

private:
    const spa_pod* add_volume(std::uint32_t id, const Volume& volume) noexcept;
    const spa_pod* close(spa_pod_frame& frame) noexcept;

    alignas(std::uint64_t) std::array<std::uint8_t, 1024> storage_{};
    spa_pod_builder builder_{};
};

}  // namespace upmix::pw
