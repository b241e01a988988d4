#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace upmix {

/// All that `config/` throws. `what()` is one line, fit to show to a user as it is.
class ConfigError : public std::runtime_error {
public:
    enum class Kind : std::uint8_t {
        unknown_key,
        invalid_value,
        unknown_preset,
        file,  ///< A file is broken, or cannot be read or written. The message starts with its
               ///< name.
    };

    ConfigError(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

    [[nodiscard]] Kind kind() const noexcept { return kind_; }

private:
    Kind kind_;
};

/// Throws `FILE:LINE: cause`.
[[noreturn]] inline void fail_at(const std::string& path, int line, const std::string& cause) {
    throw ConfigError(ConfigError::Kind::file, path + ':' + std::to_string(line) + ": " + cause);
}

}  // namespace upmix
