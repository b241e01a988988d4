#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include "base/file_io.hpp"
#include "config/configuration.hpp"
#include "tests/support/scratch_folder.hpp"

namespace upmix::test {

/// A folder for a config file and its presets.
class ConfigFolder : public ScratchFolder {
public:
    [[nodiscard]] std::string file() const { return path("upmixd.conf"); }
    [[nodiscard]] ConfigPaths paths() const { return {{file()}, {path("presets")}}; }

    [[nodiscard]] Configuration load(const Assignments& command_line = {}) const {
        Configuration configuration(paths(), command_line);
        configuration.reload();
        return configuration;
    }
};

inline Assignments assign(const std::vector<std::string>& texts) {
    return parse_assignments(texts);
}

/// The message of the `InputError` that `action` throws, or "no error".
std::string error_of(const auto& action) {
    try {
        static_cast<void>(action());
    } catch (const InputError& error) {
        return error.what();
    }
    return "no error";
}

/// `text` in UTF-16, for characters up to U+00FF given as Latin-1.
inline std::string as_utf16(const std::string& text, bool big_endian = false) {
    std::string bytes;
    for (const char c : text) {
        bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

}  // namespace upmix::test
