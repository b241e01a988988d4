#pragma once

#include <memory>
#include <string>

#include "daemon/pipewire/graph.hpp"
#include "daemon/pipewire/loop.hpp"

struct pw_context;
struct pw_core;

namespace upmix::daemon {

struct Disconnect {
    void operator()(pw_core* core) const noexcept;
};
using Core = std::unique_ptr<pw_core, Disconnect>;

/// PipeWire's client side, with its audio thread. It outlives any one server.
class Context {
public:
    explicit Context(Loop& loop);
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;
    ~Context();

    /// Opens a socket to the server, or throws `std::system_error`.
    ///
    /// Each node takes one of its own. On a shared one, PipeWire 0.3.65 leaks the descriptors in
    /// every message that is still on its way when the node is destroyed.
    [[nodiscard]] Core connect();

    /// Runs `task` on the audio thread, between two blocks, and waits for it.
    void between_blocks(const Handler& task);

    [[nodiscard]] Loop& loop() const noexcept { return loop_; }

private:
    Loop& loop_;
    pw_context* context_;
};

/// A connection to the server, which keeps a `Graph` up to date.
class Connection {
public:
    /// Throws `std::system_error` if no server answers. `changed` is called when the graph has
    /// settled after a change, and when the connection is lost. It must not destroy this object.
    explicit Connection(
        Context& context, Handler changed = [] {});
    ~Connection();

    [[nodiscard]] const Graph& graph() const noexcept;
    /// The server has answered all that was sent, so the graph is not halfway through a change.
    [[nodiscard]] bool settled() const noexcept;
    [[nodiscard]] bool lost() const noexcept;

    /// Each asks the session manager, and throws `std::runtime_error` if none runs.
    void set_default_sink(const std::string& name);
    /// `sink` is a serial, or `follow_default`.
    void move_stream(ObjectId stream, const std::string& sink);

private:
    class Listener;

    std::unique_ptr<Listener> listener_;
};

}  // namespace upmix::daemon
