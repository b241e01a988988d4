#pragma once

#include <optional>

#include "bus/bus.hpp"

namespace upmix {

/// A unit in the user's systemd. Members throw `std::runtime_error`.
class UserService {
public:
    /// Empty if there is no user manager, or the unit is not installed.
    [[nodiscard]] static std::optional<UserService> find(const char* unit = "upmixd.service");

    /// It starts with the session.
    [[nodiscard]] bool enabled() const;
    void enable() const;
    void disable() const;
    /// These return once systemd has taken the job.
    void start() const;
    void stop() const;
    void restart() const;
    [[nodiscard]] bool running() const;

private:
    explicit UserService(const char* unit) : unit_(unit) {}

    bus::Message ask(bus::Message& call) const;
    void reload_units() const;

    const char* unit_;
    bus::Bus bus_;
};

}  // namespace upmix
