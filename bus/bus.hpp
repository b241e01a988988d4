#pragma once

#include <memory>
#include <string>

#include "bus/message.hpp"

struct sd_bus;

namespace upmix::bus {

/// Where a call goes.
struct Address {
    const char* name;
    const char* path;
    const char* interface;
};

/// A connection to the session bus. Copies share it. Members throw what `check` throws.
class Bus {
public:
    Bus();

    /// `auto_start` lets the bus start whoever should have the name.
    [[nodiscard]] Message new_call(const Address& to, const char* method,
                                   bool auto_start = true) const;
    [[nodiscard]] Message new_signal(const Address& from, const char* signal) const;
    [[nodiscard]] bool has_owner(const char* name) const noexcept;
    /// False if another program has it.
    [[nodiscard]] bool request_name(const char* name) const;

    // For a main loop.

    [[nodiscard]] int descriptor() const noexcept;
    /// Messages have been read that `process` has not handled, or wait to be written.
    [[nodiscard]] bool has_work() const noexcept;
    [[nodiscard]] bool wants_to_write() const noexcept;
    /// Handles at most one message. False if there was none.
    [[nodiscard]] bool process() const;

    [[nodiscard]] sd_bus* get() const noexcept { return bus_.get(); }

private:
    std::shared_ptr<sd_bus> bus_;
};

/// Where the session bus listens. Empty if that is no file; such a bus never returns.
[[nodiscard]] std::string socket_path();

}  // namespace upmix::bus
