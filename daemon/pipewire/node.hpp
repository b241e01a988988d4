#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "config/settings.hpp"
#include "daemon/pipewire/connection.hpp"
#include "engine/callback.hpp"
#include "engine/wiring.hpp"

namespace upmix::daemon {

inline constexpr const char* node_description = "Surround Upmix";

/// What cannot change without a break in the sound.
struct NodeShape {
    NodeMode mode = NodeMode::sink;
    Positions inputs;
    Positions outputs;
    std::string target;  ///< A node's name. Empty leaves the choice to the session manager.
    bool keep_alive = false;

    bool operator==(const NodeShape&) const = default;
};

/// The daemon's presence in the graph. It runs an `AudioCallback`, and tells it of every change
/// of state.
class Node {
public:
    virtual ~Node() = default;

    /// Takes a new shape of the same mode, and keeps the links that it can. If it throws a
    /// `std::system_error`, the node is fit only to be destroyed.
    virtual void reshape(const NodeShape& shape) = 0;
    /// Tells the graph how far the output lags the input.
    virtual void report_latency(std::size_t frames) = 0;

    [[nodiscard]] virtual ObjectId input_id() const noexcept = 0;
    [[nodiscard]] virtual ObjectId output_id() const noexcept = 0;
    [[nodiscard]] virtual bool running() const noexcept = 0;
    /// Someone has destroyed it on the server.
    [[nodiscard]] virtual bool lost() const noexcept = 0;
};

/// A sink that apps can play to, and a stream that the session manager links to the speakers.
[[nodiscard]] std::unique_ptr<Node> make_sink_node(Context& context, AudioCallback& audio,
                                                   const NodeShape& shape);

/// One `pw_filter`, which is linked by hand and needs no session manager.
[[nodiscard]] std::unique_ptr<Node> make_filter_node(Context& context, AudioCallback& audio,
                                                     const NodeShape& shape);

}  // namespace upmix::daemon
