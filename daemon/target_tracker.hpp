#pragma once

#include <optional>
#include <string>

#include "daemon/pipewire/graph.hpp"
#include "engine/wiring.hpp"

namespace upmix::daemon {

/// Works out which device the output is for.
///
/// The session manager makes the links, so that mixers and the desktop's default keep working.
/// This class only reads them. It holds on to a device until another is linked, because the output
/// is unlinked for a moment whenever its ports change.
class TargetTracker {
public:
    /// Takes the value of `output.target`. A new one cancels a move made in a mixer.
    void configure(const std::string& target);

    /// For when there is no output yet that asks for `request`: guesses where it will be linked,
    /// so that it has the right ports from the start.
    void predict(const Graph& graph);
    /// For an output that does ask for `request`.
    void observe(const Graph& graph, ObjectId output);

    /// The sink to ask the session manager for. Empty leaves the choice to it.
    [[nodiscard]] const std::string& request() const noexcept {
        return moved_to_ ? *moved_to_ : configured_;
    }
    /// Both are empty until there has been a device.
    [[nodiscard]] const std::string& device() const noexcept { return device_; }
    [[nodiscard]] const Positions& ports() const noexcept { return ports_; }

private:
    void adopt(const Graph& graph, const Graph::Node* sink);

    std::string configured_;
    std::optional<std::string> moved_to_;
    std::string device_;
    Positions ports_;
};

}  // namespace upmix::daemon
