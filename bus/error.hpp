#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace upmix::bus {

/// The answer to a call that failed.
class Error : public std::runtime_error {
public:
    Error(std::string name, const std::string& message)
        : std::runtime_error(message), name_(std::move(name)) {}

    [[nodiscard]] const std::string& name() const noexcept { return name_; }
    /// Nobody has the name that was called, and nobody can be started for it.
    [[nodiscard]] bool nobody_there() const noexcept {
        return name_ == "org.freedesktop.DBus.Error.ServiceUnknown" ||
               name_ == "org.freedesktop.DBus.Error.NameHasNoOwner";
    }

private:
    std::string name_;
};

}  // namespace upmix::bus
