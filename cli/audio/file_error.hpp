#pragma once

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>
#include <string_view>

namespace upmix::cli {

/// Reads "NAME: CAUSE".
class FileError : public std::runtime_error {
public:
    FileError(const std::string& name, std::string_view cause)
        : std::runtime_error(name + ": " + std::string(cause)) {}

    /// For the system call that has just failed.
    [[nodiscard]] static FileError from_errno(const std::string& name) {
        return {name, std::strerror(errno)};
    }
};

}  // namespace upmix::cli
