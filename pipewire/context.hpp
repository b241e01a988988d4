#pragma once

#include <memory>

#include "pipewire/loop.hpp"

struct pw_context;
struct pw_core;
struct pw_data_loop;

namespace upmix::pw {

inline constexpr const char* data_loop_key = "node.loop.name";

struct Disconnect {
    void operator()(pw_core* core) const noexcept;
};
using Core = std::unique_ptr<pw_core, Disconnect>;

/// PipeWire's client side, with its audio thread. It outlives any one server.
class Context {
public:
    explicit Context(Loop& loop);
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;
    ~Context();

    /// Opens a socket to the server, or throws `std::system_error`.
    ///
    /// Each node takes one of its own. On a shared one, PipeWire 0.3.65 leaks the descriptors in
    /// every message that is still on its way when the node is destroyed.
    [[nodiscard]] Core connect();

    /// Runs `task` on the audio thread, between two blocks, and waits for it.
    void between_blocks(const Handler& task);

    /// That thread's name, for `data_loop_key`. The client configuration can ask for several, among
    /// which nodes would be shared out. Null where PipeWire has only one.
    [[nodiscard]] const char* data_loop_name() const noexcept;
    /// Whether that thread has real-time priority.
    [[nodiscard]] bool is_real_time() const noexcept;

    [[nodiscard]] Loop& loop() const noexcept { return loop_; }
    [[nodiscard]] pw_context* get() const noexcept { return context_; }

private:
    Loop& loop_;
    pw_context* context_;
    pw_data_loop* data_loop_ = nullptr;
    int audio_thread_ = 0;  ///< The kernel's id.
};

}  // namespace upmix::pw
