#pragma once

#include <termios.h>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace upmix::cli {

/// Takes over the terminal on standard output, and gives it back as it was.
class FullScreen {
public:
    struct Size {
        int columns;
        int rows;
    };

    FullScreen();
    FullScreen(const FullScreen&) = delete;
    FullScreen& operator=(const FullScreen&) = delete;
    ~FullScreen();

    [[nodiscard]] static Size size() noexcept;
    static void show(const std::vector<std::string>& lines);

    /// Waits that long at most. False once the user has pressed q, or a signal has asked us to end.
    [[nodiscard]] bool wait(std::chrono::milliseconds time) const;

private:
    std::optional<termios> keyboard_;  ///< As it was, if standard input is a terminal too.
};

}  // namespace upmix::cli
