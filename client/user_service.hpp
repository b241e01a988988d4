#pragma once

#include <optional>

#include "bus/bus.hpp"

namespace upmix {

/// The daemon's unit in the user's systemd. Members throw `std::runtime_error`.
class UserService {
public:
    /// Empty if there is no user manager, or the unit is not installed.
    [[nodiscard]] static std::optional<UserService> find();

    /// It starts with the session.
    [[nodiscard]] bool enabled() const;
    void enable() const;
    void disable() const;
    /// These return once systemd has taken the job.
    void start() const;
    void stop() const;

private:
    UserService() = default;

    bus::Bus bus_;
};

}  // namespace upmix
