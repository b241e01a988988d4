#pragma once

#include <memory>
#include <optional>
#include <string>

#include "pipewire/context.hpp"
#include "pipewire/graph.hpp"

namespace upmix::pw {

/// A connection to the server, which keeps a `Graph` up to date.
class Connection {
public:
    /// Throws `std::system_error` if no server answers. `changed` is called when the graph has
    /// changed, and when the connection is lost. It must not destroy this object.
    explicit Connection(
        Context& context, Handler changed = [] {});
    ~Connection();

    [[nodiscard]] const Graph& graph() const noexcept;
    /// The server has answered all that was sent, so the graph is not halfway through a change.
    [[nodiscard]] bool settled() const noexcept;
    /// It has been settled at least once.
    [[nodiscard]] bool ready() const noexcept;
    [[nodiscard]] bool lost() const noexcept;
    /// The server is there, but may never answer on this connection again. Make another.
    [[nodiscard]] bool blocked() const noexcept;

    // These ask the session manager, and throw `std::runtime_error` if none runs.

    /// An empty name leaves the choice to the session manager.
    void set_default_sink(const std::string& name);
    /// Tells every client the default sink again.
    void repeat_default_sink();
    /// `target` is a sink's serial or name, or `follow_default`. The session manager remembers a
    /// move by serial for the app's later streams. No target takes the move back.
    void move_stream(ObjectId stream, const std::optional<std::string>& target);
    /// Notes something about a stream, for as long as it lives.
    void annotate(ObjectId stream, const std::string& key, const std::optional<std::string>& value);

    /// The server does not pass on every change of the metadata. Call it while waiting for one.
    void reread_metadata();
    /// Makes these the links that belong to this connection, and that go when it does.
    void keep_links(const std::set<PortPair>& pairs, bool passive);
    /// So that `keep_links` makes it again.
    void drop_link(const PortPair& pair);
    /// As a mixer would: on the card's route if it has one.
    void set_volume(const Graph::Node& sink, const Volume& volume);
    void set_node_volume(ObjectId node, const Volume& volume);
    void set_profile(ObjectId card, int profile);
    void suspend(ObjectId node);
    void restart(ObjectId node);
    void stop_client_upmix(ObjectId stream);

private:
    class Listener;

    std::unique_ptr<Listener> listener_;
};

}  // namespace upmix::pw
