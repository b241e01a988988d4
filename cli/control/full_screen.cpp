#include "cli/control/full_screen.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace upmix::cli {
namespace {

// The alternate screen, with no cursor and no wrapping of long lines.
constexpr const char* enter_screen = "\033[?1049h\033[?25l\033[?7l";
constexpr const char* leave_screen = "\033[?7h\033[?25h\033[?1049l";

volatile std::sig_atomic_t asked_to_end = 0;

void send_to_terminal(const std::string& text) {
    std::fputs(text.c_str(), stdout);
    std::fflush(stdout);
}

}  // namespace

FullScreen::FullScreen() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
        std::signal(signal, [](int) { asked_to_end = 1; });
    }
    if (termios keyboard{}; tcgetattr(STDIN_FILENO, &keyboard) == 0) {
        keyboard_ = keyboard;
        keyboard.c_lflag &= ~(ICANON | ECHO);
        keyboard.c_cc[VMIN] = 1;
        keyboard.c_cc[VSUSP] = _POSIX_VDISABLE;  // It would leave the shell without a cursor.
        tcsetattr(STDIN_FILENO, TCSANOW, &keyboard);
    }
    send_to_terminal(enter_screen);
}

FullScreen::~FullScreen() {
    std::fputs(leave_screen, stdout);
    std::fflush(stdout);
    if (keyboard_) {
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &*keyboard_);
    }
}

FullScreen::Size FullScreen::size() noexcept {
    winsize window{};
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0) {
        return {80, 24};
    }
    return {window.ws_col, window.ws_row};
}

void FullScreen::show(const std::vector<std::string>& lines) {
    // Overwriting, and clearing only what is left of each line, does not flicker.
    std::string frame = "\033[H";
    for (const std::string& line : lines) {
        frame += line + (&line == &lines.back() ? "\033[J" : "\033[K\n");
    }
    send_to_terminal(frame);
}

bool FullScreen::wait(std::chrono::milliseconds time) const {
    pollfd input{keyboard_ ? STDIN_FILENO : -1, POLLIN, 0};
    if (poll(&input, 1, static_cast<int>(time.count())) > 0) {
        char key = 0;
        if (read(STDIN_FILENO, &key, 1) != 1 || key == 'q' || key == 'Q') {
            return false;
        }
    }
    return asked_to_end == 0;
}

}  // namespace upmix::cli
