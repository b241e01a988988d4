#include "cli/progress_bar.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>

#include "cli/control/json.hpp"

namespace upmix::cli {
namespace {

constexpr std::chrono::milliseconds progress_interval{100};
constexpr const char* wipe_line = "\r\033[K";

int progress_bar_cells() noexcept {
    constexpr int most = 40;
    constexpr int for_figures = 30;  // " 100%  12345 / 12345 files", the brackets and the cursor
    winsize size{};
    if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return most;
    }
    return std::clamp(size.ws_col - for_figures, 0, most);
}

}  // namespace

ProgressBar::ProgressBar(Style style)
    : style_(style), visible_(style == Style::json || ::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
    wipe();
}

bool ProgressBar::is_due() const noexcept {
    return visible_ && Clock::now() >= next_draw_;
}

void ProgressBar::draw(std::optional<double> done, std::string_view figures) {
    next_draw_ = Clock::now() + progress_interval;
    if (style_ == Style::json) {
        fmt::print("{{\"done\": {}, \"figures\": {}}}\n",
                   done ? fmt::format("{:.4f}", std::clamp(*done, 0.0, 1.0)) : "null",
                   json_string(figures));
        std::fflush(stdout);
        return;
    }
    if (!done) {
        fmt::print(stderr, "{}{}", wipe_line, figures);
        return;
    }
    const auto percent = static_cast<int>(100 * std::clamp(*done, 0.0, 1.0));
    const int cells = progress_bar_cells();
    const std::string filled(percent * cells / 100, '#');
    fmt::print(stderr, "{}[{:-<{}}] {:3}%  {}", wipe_line, filled, cells, percent, figures);
}

void ProgressBar::wipe() noexcept {
    if (visible_ && style_ == Style::terminal) {
        std::fputs(wipe_line, stderr);
        next_draw_ = {};
    }
}

}  // namespace upmix::cli
