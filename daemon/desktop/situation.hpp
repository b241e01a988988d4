#pragma once

#include <cstdint>

#include "config/app_rules.hpp"
#include "config/settings.hpp"
#include "pipewire/graph.hpp"
#include "pipewire/node.hpp"

namespace upmix::daemon {

/// All that the policies know of the present. Plain data.
struct Situation {
    const pw::Graph& graph;  ///< Empty while there is no server.
    const Settings& settings;
    const AppRules& apps;
    bool ready = false;    ///< The graph has been read.
    bool settled = false;  ///< It is not halfway through a change.

    pw::NodeShape shape{};  ///< What the node has now.
    pw::NodeReport node{};
    pw::MixerRequests requests{};

    bool sounding = false;  ///< Sound has come in, and has not all come out yet.
    int sample_rate = 48'000;
    std::uint32_t quantum = 1'024;
    float equaliser_gain_db = 0;  ///< Of the channel that it leaves loudest.
};

/// What the session manager does for the daemon.
enum class Integration : std::uint8_t {
    none,          ///< As WirePlumber 0.4: apps come only to the default sink.
    smart_filter,  ///< It can put the main sink before the default device.
    script,        ///< It runs the routing script.
};

}  // namespace upmix::daemon
