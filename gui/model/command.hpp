#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "gui/glib/json.hpp"

namespace upmix::gui {

/// A program that runs beside the window, with no shell. All work on audio is done by `upmix` in
/// this way, so the window itself never joins the graph.
class Command {
public:
    struct Outcome {
        bool succeeded;
        std::string messages;  ///< Its errors and warnings. Never empty if it failed.
        std::string output;    ///< All else that it printed, unless a handler took the lines.
    };
    struct Handlers {
        std::function<void(const Outcome&)> ended{};
        std::function<void(const Json&)> printed{};      ///< For each line of JSON.
        std::function<void(const std::string&)> said{};  ///< For each other line of `upmix`.
    };

    /// Handlers are called in the main loop, and may destroy the command.
    Command(const std::vector<std::string>& words, Handlers handlers);
    Command(const Command&) = delete;
    Command& operator=(const Command&) = delete;
    /// Asks the program to end. No handler is called after this.
    ~Command();

    /// Starts one that runs to its end, even if the window does not.
    static void run(const std::vector<std::string>& words, Handlers handlers);

    /// Writes a line to its input.
    void answer(const std::string& line) const;

private:
    class Child;
    std::shared_ptr<Child> child_;
};

/// The path of one of our programs that came with this one, or else `name`, for a search of $PATH.
[[nodiscard]] std::string program_path(const std::string& name);

}  // namespace upmix::gui
