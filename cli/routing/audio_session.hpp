#pragma once

#include <functional>
#include <string>

#include "daemon/pipewire/connection.hpp"

namespace upmix::cli {

using daemon::Graph;

/// A command's connection to PipeWire. Every member throws a `std::runtime_error` for people.
class AudioSession {
public:
    /// Returns once the graph has been read.
    AudioSession();

    /// Serves the connection until `condition` holds. If it does not come to, throws `failure`.
    void await(const std::function<bool()>& condition, const std::string& failure);

    /// The daemon's sink.
    [[nodiscard]] const Graph::Node& upmix_sink() const;
    /// The name of the sink that the daemon plays to, or empty.
    [[nodiscard]] std::string upmix_target();

    [[nodiscard]] const Graph& graph() const noexcept { return connection_.graph(); }
    [[nodiscard]] daemon::Connection& connection() noexcept { return connection_; }
    [[nodiscard]] daemon::Context& context() noexcept { return context_; }
    [[nodiscard]] daemon::Loop& loop() noexcept { return loop_; }

private:
    daemon::Loop loop_;
    daemon::Context context_{loop_};
    daemon::Connection connection_{context_};
};

}  // namespace upmix::cli
