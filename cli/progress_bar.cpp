#include "cli/progress_bar.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <string>

namespace upmix::cli {
namespace {

constexpr std::chrono::milliseconds progress_interval{100};
constexpr const char* wipe_line = "\r\033[K";

int progress_bar_cells() noexcept {
    constexpr int most = 40;
    constexpr int for_figures = 27;  // " 100%  1:00:00 / 1:00:00", the brackets and the cursor
    winsize size{};
    if (::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) {
        return most;
    }
    return std::clamp(size.ws_col - for_figures, 0, most);
}

std::string clock_time(std::uint64_t seconds) {
    const std::uint64_t minutes = seconds / 60;
    return minutes < 60 ? fmt::format("{}:{:02}", minutes, seconds % 60)
                        : fmt::format("{}:{:02}:{:02}", minutes / 60, minutes % 60, seconds % 60);
}

}  // namespace

ProgressBar::ProgressBar(int sample_rate, std::optional<std::uint64_t> total_frames)
    : sample_rate_(static_cast<std::uint64_t>(sample_rate)),
      total_frames_(total_frames.value_or(0)),
      visible_(::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
    if (visible_) {
        std::fputs(wipe_line, stderr);
    }
}

void ProgressBar::update(std::uint64_t done_frames) {
    if (!visible_ || Clock::now() < next_draw_) {
        return;
    }
    next_draw_ = Clock::now() + progress_interval;
    const std::string done = clock_time(done_frames / sample_rate_);
    if (total_frames_ == 0) {
        fmt::print(stderr, "{}{} rendered", wipe_line, done);
        return;
    }
    const std::uint64_t percent = 100 * std::min(done_frames, total_frames_) / total_frames_;
    const int cells = progress_bar_cells();
    const std::string filled(percent * cells / 100, '#');
    fmt::print(stderr, "{}[{:-<{}}] {:3}%  {} / {}", wipe_line, filled, cells, percent, done,
               clock_time(total_frames_ / sample_rate_));
}

}  // namespace upmix::cli
