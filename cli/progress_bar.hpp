#pragma once

#include <chrono>
#include <cstdint>
#include <optional>

namespace upmix::cli {

/// Shows on standard error, if that is a terminal, how far a job has come through some audio.
/// It wipes its line when it is destroyed.
class ProgressBar {
public:
    ProgressBar(int sample_rate, std::optional<std::uint64_t> total_frames);
    ProgressBar(const ProgressBar&) = delete;
    ProgressBar& operator=(const ProgressBar&) = delete;
    ~ProgressBar();

    /// Cheap enough to call for every block.
    void update(std::uint64_t done_frames);

private:
    using Clock = std::chrono::steady_clock;

    std::uint64_t sample_rate_;
    std::uint64_t total_frames_;  // 0 if unknown
    bool visible_;
    Clock::time_point next_draw_;
};

}  // namespace upmix::cli
