#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>

struct pw_loop;
struct spa_source;

namespace upmix::pw {

using Handler = std::function<void()>;

/// The program's one main loop. Making it starts the PipeWire library.
class Loop {
public:
    Loop();
    Loop(const Loop&) = delete;
    Loop& operator=(const Loop&) = delete;
    ~Loop();

    /// Runs until `quit`, or rethrows what a handler threw.
    void run();
    void quit() noexcept { quit_ = true; }

    /// Runs until `condition` holds, which is tested after each event. False if time ran out.
    [[nodiscard]] bool run_until(const std::function<bool()>& condition,
                                 std::chrono::milliseconds timeout);

    /// Calls `handler` from a C callback, which no exception may cross.
    void dispatch(const Handler& handler) noexcept;

    [[nodiscard]] pw_loop* get() const noexcept { return loop_; }

private:
    void iterate();

    pw_loop* loop_;
    bool quit_ = false;
    std::exception_ptr failure_;
};

/// Something that calls a handler on the loop for as long as it lives.
class Source {
public:
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;

protected:
    Source(Loop& loop, Handler handler) : loop_(loop), handler_(std::move(handler)) {}
    ~Source();

    /// Takes what a `pw_loop_add_` function returned. Throws if that failed.
    void adopt(spa_source* source);

    [[nodiscard]] pw_loop* loop() const noexcept { return loop_.get(); }
    [[nodiscard]] spa_source* source() const noexcept { return source_; }

    /// The C callback, whatever details it is given.
    template <typename... Details>
    static void call(void* self, Details... /*details*/) noexcept {
        auto& source = *static_cast<Source*>(self);
        source.loop_.dispatch(source.handler_);
    }

private:
    Loop& loop_;
    Handler handler_;
    spa_source* source_ = nullptr;
};

class Timer : Source {
public:
    Timer(Loop& loop, Handler handler);

    /// Each of these replaces what was set before.
    void once(std::chrono::microseconds delay) noexcept { set(delay, {}); }
    void every(std::chrono::microseconds period) noexcept { set(period, period); }
    void cancel() noexcept { set({}, {}); }

private:
    void set(std::chrono::microseconds delay, std::chrono::microseconds period) noexcept;
};

/// Calls its handler once, soon after any number of `raise` calls.
class Event : Source {
public:
    Event(Loop& loop, Handler handler);

    /// It never blocks, and is safe on any thread.
    void raise() noexcept;
};

/// Make it before any thread starts, so that they all leave the signal to it.
class SignalWatch : Source {
public:
    SignalWatch(Loop& loop, int signal, Handler handler);
};

/// Calls its handler while `descriptor` is readable or has hung up. It closes the descriptor.
class DescriptorWatch : Source {
public:
    DescriptorWatch(Loop& loop, int descriptor, Handler handler);

    [[nodiscard]] int descriptor() const noexcept;
    void also_when_writable(bool wanted) noexcept;
};

}  // namespace upmix::pw
