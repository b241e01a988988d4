#include "pipewire/loop.hpp"

#include <pipewire/pipewire.h>

#include <cerrno>
#include <system_error>
#include <utility>

namespace upmix::pw {
namespace {

constexpr std::uint32_t readable = SPA_IO_IN | SPA_IO_HUP | SPA_IO_ERR;

timespec to_timespec(std::chrono::microseconds time) noexcept {
    const auto seconds = std::chrono::floor<std::chrono::seconds>(time);
    return {seconds.count(), static_cast<long>(std::chrono::nanoseconds(time - seconds).count())};
}

}  // namespace

Loop::Loop() {
    pw_init(nullptr, nullptr);
    loop_ = pw_loop_new(nullptr);
    if (loop_ == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot make a PipeWire loop");
    }
    pw_loop_enter(loop_);
}

Loop::~Loop() {
    pw_loop_leave(loop_);
    pw_loop_destroy(loop_);
    pw_deinit();
}

void Loop::run() {
    while (!quit_) {
        iterate();
    }
}

bool Loop::run_until(const std::function<bool()>& condition, std::chrono::milliseconds timeout) {
    bool expired = false;
    Timer deadline(*this, [&] { expired = true; });
    deadline.once(timeout);
    while (!condition()) {
        if (expired || quit_) {
            return false;
        }
        iterate();
    }
    return true;
}

void Loop::dispatch(const Handler& handler) noexcept {
    try {
        handler();
    } catch (...) {
        failure_ = std::current_exception();
    }
}

void Loop::iterate() {
    const int result = pw_loop_iterate(loop_, -1);
    if (failure_) {
        std::rethrow_exception(std::exchange(failure_, nullptr));
    }
    if (result < 0 && result != -EINTR) {
        throw std::system_error(-result, std::generic_category(), "the main loop failed");
    }
}

Source::~Source() {
    if (source_ != nullptr) {
        pw_loop_destroy_source(loop(), source_);
    }
}

void Source::adopt(spa_source* source) {
    if (source == nullptr) {
        throw std::system_error(errno, std::generic_category(), "cannot add to the main loop");
    }
    source_ = source;
}

Timer::Timer(Loop& loop, Handler handler) : Source(loop, std::move(handler)) {
    adopt(pw_loop_add_timer(loop.get(), call<std::uint64_t>, static_cast<Source*>(this)));
}

void Timer::set(std::chrono::microseconds delay, std::chrono::microseconds period) noexcept {
    timespec first = to_timespec(delay);
    timespec interval = to_timespec(period);
    pw_loop_update_timer(loop(), source(), &first, &interval, false);
}

Event::Event(Loop& loop, Handler handler) : Source(loop, std::move(handler)) {
    adopt(pw_loop_add_event(loop.get(), call<std::uint64_t>, static_cast<Source*>(this)));
}

void Event::raise() noexcept {
    pw_loop_signal_event(loop(), source());
}

SignalWatch::SignalWatch(Loop& loop, int signal, Handler handler)
    : Source(loop, std::move(handler)) {
    adopt(pw_loop_add_signal(loop.get(), signal, call<int>, static_cast<Source*>(this)));
}

DescriptorWatch::DescriptorWatch(Loop& loop, int descriptor, Handler handler)
    : Source(loop, std::move(handler)) {
    const auto callback = call<int, std::uint32_t>;
    adopt(pw_loop_add_io(loop.get(), descriptor, readable, true, callback,
                         static_cast<Source*>(this)));
}

int DescriptorWatch::descriptor() const noexcept {
    return source()->fd;
}

void DescriptorWatch::also_when_writable(bool wanted) noexcept {
    pw_loop_update_io(loop(), source(), wanted ? readable | SPA_IO_OUT : readable);
}

}  // namespace upmix::pw
