#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

#include "base/text.hpp"

namespace upmix {

/// A key, a value or a file from the user is at fault. `what()` is one line, fit to show as it is.
class InputError : public std::runtime_error {
public:
    enum class Kind : std::uint8_t {
        unknown_key,
        invalid_value,
        unknown_preset,
        file,  ///< A file is broken, or cannot be read or written. The message starts with its
               ///< name.
    };

    InputError(Kind kind, const std::string& message)
        : std::runtime_error(printable(message)), kind_(kind) {}

    [[nodiscard]] Kind kind() const noexcept { return kind_; }

private:
    Kind kind_;
};

/// Throws `FILE:LINE: cause`.
[[noreturn]] inline void fail_at(const std::string& path, int line, const std::string& cause) {
    throw InputError(InputError::Kind::file, path + ':' + std::to_string(line) + ": " + cause);
}

}  // namespace upmix
