#pragma once

#include <algorithm>
#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "config/notes.hpp"
#include "daemon/system/log.hpp"
#include "pipewire/graph.hpp"

// A policy touches neither the server, nor a clock, nor a file. It is given a `Step` with the time,
// and adds to it what is to be done.

namespace upmix::daemon {

namespace action {

struct SetDefaultSink {
    std::string name;  ///< Empty leaves the choice to the session manager.
};
/// Tells every client the default sink again.
struct RepeatDefaultSink {};
/// As `Connection::move_stream`.
struct MoveStream {
    pw::ObjectId stream;
    std::optional<std::string> target;
};
struct Annotate {
    pw::ObjectId stream;
    std::string key;
    std::optional<std::string> value;
};
struct StopClientUpmix {
    pw::ObjectId stream;
};
/// Makes a node agree on its format again. It resumes by itself.
struct SuspendNode {
    pw::ObjectId node;
};
/// Pauses a running node, and starts it at once.
struct RestartNode {
    pw::ObjectId node;
};
/// As a mixer would.
struct SetVolume {
    pw::ObjectId sink;
    pw::Volume volume;
};
struct SetNodeVolume {
    pw::ObjectId sink;
    pw::Volume volume;
};
/// Makes one of the output's links again.
struct Relink {
    pw::PortPair ports;
};
/// Removes one of the daemon's sinks that has drained.
struct CloseSink {
    pw::ObjectId sink;
};
struct SaveNotes {
    std::string_view name;
    Notes notes;  ///< None removes the file.
};
struct Log {
    Severity severity;
    std::string text;
};

}  // namespace action

using Action = std::variant<action::SetDefaultSink, action::RepeatDefaultSink, action::MoveStream,
                            action::Annotate, action::StopClientUpmix, action::SuspendNode,
                            action::RestartNode, action::SetVolume, action::SetNodeVolume,
                            action::Relink, action::CloseSink, action::SaveNotes, action::Log>;

using Clock = std::chrono::steady_clock;

/// One round of decisions.
struct Step {
    Clock::time_point now;
    std::vector<Action> actions{};
    std::optional<Clock::time_point> next{};  ///< When to decide again, if nothing happens before.

    void act(Action action) { actions.push_back(std::move(action)); }
    void wake_at(Clock::time_point time) noexcept { next = std::min(next.value_or(time), time); }
};

/// A limit on a wait. Whoever finds it pending gets another step when it passes.
class Deadline {
public:
    /// Starts the wait, or starts it again.
    void set(Step& step, Clock::duration delay) noexcept {
        end_ = step.now + delay;
        step.wake_at(*end_);
    }
    void clear() noexcept { end_.reset(); }

    [[nodiscard]] bool is_set() const noexcept { return end_.has_value(); }
    [[nodiscard]] bool pending(Step& step) const noexcept {
        if (!end_ || step.now >= *end_) {
            return false;
        }
        step.wake_at(*end_);
        return true;
    }
    [[nodiscard]] bool passed(Step& step) const noexcept { return is_set() && !pending(step); }

    /// Whether `condition` has held at every call for `duration`.
    [[nodiscard]] bool lasts(Step& step, bool condition, Clock::duration duration) noexcept {
        if (!condition) {
            clear();
        } else if (!is_set()) {
            set(step, duration);
        }
        return passed(step);
    }

private:
    std::optional<Clock::time_point> end_;
};

}  // namespace upmix::daemon
