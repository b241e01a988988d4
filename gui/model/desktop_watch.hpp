#pragma once

#include <functional>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "gui/glib/timer.hpp"
#include "gui/model/command.hpp"

namespace upmix::gui {

struct Device {
    std::string name;
    std::string description;
    std::vector<std::string> ports;  ///< Their positions, such as "FL".
    bool headphones;                 ///< By its own word, which many devices do not give.
    bool is_default;

    /// Not counting a subwoofer.
    [[nodiscard]] std::size_t speakers() const;
};

/// As `upmix doctor` has it.
struct Finding {
    std::string id;
    std::string problem;
    std::string remedy;
    std::vector<std::string> command;  ///< What mends it. It may be empty.
};

struct Desktop {
    std::vector<Device> devices;
    std::vector<Device> microphones;
    std::vector<Finding> findings;

    /// Null if it is not plugged in.
    [[nodiscard]] const Device* find_device(const std::string& name) const;
};

/// Follows the graph through `upmix watch`.
class DesktopWatch {
public:
    [[nodiscard]] const Desktop& desktop() const noexcept { return desktop_; }
    /// `observer` is called at each change.
    void observe(std::function<void(const Desktop&)> observer);
    /// While it is not active, nothing runs.
    void set_active(bool active);

private:
    void start();
    void publish(Desktop desktop);

    Desktop desktop_;
    std::list<std::function<void(const Desktop&)>> observers_;  ///< One may add another.
    std::optional<Command> watch_;
    Timer retry_{[this] { start(); }};
};

}  // namespace upmix::gui
