#pragma once

#include <optional>
#include <string>

#include "pipewire/graph.hpp"

// Where the user or the app wants a stream: a sink's name or serial. One that is empty, or stands
// for no sink, means the default.

namespace upmix::daemon {

/// While the daemon has put a target of its own in a stream's metadata, these two keys hold that
/// target and the one that it replaced. So they outlast the daemon.
inline constexpr const char* assigned_target_key = "upmixd.assigned-target";
inline constexpr const char* requested_target_key = "upmixd.requested-target";

/// The target that the stream's own properties name.
[[nodiscard]] std::string target_in_properties(const pw::Graph::Node& stream);

/// The `target_key` that someone other than the daemon has given it.
[[nodiscard]] std::optional<std::string> requested_target(const pw::Graph& graph,
                                                          const pw::Graph::Node& stream);

/// Whichever of those and of `older_target_key` the session manager ranks first.
[[nodiscard]] std::string wanted_target(const pw::Graph& graph, const pw::Graph::Node& stream);

[[nodiscard]] bool names_upmixer(const pw::Graph& graph, const std::string& target);

/// It plays what the upmixer has made, as a room equaliser behind it would.
[[nodiscard]] bool is_behind_us(const pw::Graph& graph, const pw::Graph::Node& stream);

}  // namespace upmix::daemon
