#pragma once

#include <cerrno>
#include <string>
#include <string_view>
#include <system_error>

#include "base/input_error.hpp"

namespace upmix::media {

/// Reads "NAME: CAUSE".
class FileError : public InputError {
public:
    FileError(const std::string& name, std::string_view cause)
        : InputError(Kind::file, name + ": " + std::string(cause)) {}

    /// For the system call that has just failed.
    [[nodiscard]] static FileError from_errno(const std::string& name) {
        return {name, std::generic_category().message(errno)};
    }
};

/// The output's format cannot hold a stream of the film, and Matroska may.
class UnfitContainer : public FileError {
public:
    using FileError::FileError;
};

}  // namespace upmix::media
