#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// The apps that the user has switched on or off with `upmix route`.
///
/// The daemon keeps these itself. WirePlumber would remember a move for every app of the same media
/// role, and as a move to today's device.
class AppChoices {
public:
    explicit AppChoices(Notes saved) : by_app_(std::move(saved)) {}

    /// It holds for `stream` and for the app's later streams. Its other present ones stay.
    void choose(const pw::Graph& graph, const pw::Graph::Node& stream, bool upmixed,
                bool takes_default, Step& step);
    /// Forgets streams that have gone, and gives way to a move in a mixer.
    void update(const pw::Graph& graph, Step& step);

    /// Empty if there is no choice.
    [[nodiscard]] std::optional<bool> upmixed(const pw::Graph::Node& stream) const;
    /// With a line break after each.
    [[nodiscard]] std::string app_names(bool upmixed) const;
    [[nodiscard]] std::string stream_serials(bool upmixed) const;

private:
    Notes by_app_;
    std::map<std::string, bool> by_serial_;
};

}  // namespace upmix::daemon
