#pragma once

#include <functional>
#include <string>

#include "pipewire/connection.hpp"

namespace upmix::cli {

using pw::Graph;

/// A command's connection to PipeWire. Every member throws a `std::runtime_error` for people.
class AudioSession {
public:
    /// Returns once the graph has been read.
    AudioSession();

    /// Serves the connection until `condition` holds. If it does not come to, throws `failure`.
    void await(const std::function<bool()>& condition, const std::string& failure);

    /// The daemon's sink.
    [[nodiscard]] const Graph::Node& upmix_sink() const;
    /// Whether the daemon's sound reaches this device now.
    [[nodiscard]] bool plays_to(const std::string& device) const;
    /// The name of the sink that the daemon plays to, or empty.
    [[nodiscard]] std::string upmix_target();

    [[nodiscard]] const Graph& graph() const noexcept { return connection_.graph(); }
    [[nodiscard]] pw::Connection& connection() noexcept { return connection_; }
    [[nodiscard]] pw::Context& context() noexcept { return context_; }
    [[nodiscard]] pw::Loop& loop() noexcept { return loop_; }

private:
    pw::Loop loop_;
    pw::Context context_{loop_};
    pw::Connection connection_{context_};
};

}  // namespace upmix::cli
