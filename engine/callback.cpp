#include "engine/callback.hpp"

#include <chrono>
#include <ctime>

namespace upmix {
namespace {

/// Up to this, the wall clock stands in for the thread's, which takes a system call to read.
constexpr std::chrono::milliseconds negligible_time{1};

/// Unlike the wall clock, it leaves out the time for which other programs held the processor.
std::chrono::nanoseconds thread_time() noexcept {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

}  // namespace

void AudioCallback::run(const Ports& ports, int sample_rate) noexcept {
    if (ports.frames == 0) {
        return;
    }
    follow_rate(sample_rate);

    const std::chrono::nanoseconds start = thread_time();
    const auto wall_start = std::chrono::steady_clock::now();
    const auto overloaded = [&] {
        const std::chrono::nanoseconds passed = std::chrono::steady_clock::now() - wall_start;
        return guard_.exceeded(passed < negligible_time ? passed : thread_time() - start);
    };
    const HotSwap::Report report = engines_.process(ports, std::cref(overloaded));
    const OverloadGuard::Seconds busy = thread_time() - start;
    const float block_s = static_cast<float>(ports.frames) / static_cast<float>(sample_rate_);
    guard_.end_block(busy, OverloadGuard::Seconds(block_s));

    meters_.update(ports, sample_rate_, report, busy.count());
    FieldMeter& field = meters_.field();
    field.update(engines_.take_sound_field(field.wanted()), block_s, sample_rate_);
    if (sounding_.exchange(report.sounding) != report.sounding || report.retired || report.shed) {
        wake_();
    }
}

void AudioCallback::follow_rate(int sample_rate) noexcept {
    if (sample_rate > 0 && sample_rate_.exchange(sample_rate) != sample_rate) {
        wake_();
    }
}

void AudioCallback::state_changed(bool running) noexcept {
    if (!running) {
        engines_.interrupt();
        meters_.clear();
        sounding_ = false;
    }
    wake_();
}

}  // namespace upmix
