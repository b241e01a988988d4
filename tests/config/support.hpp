#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "config/configuration.hpp"
#include "config/file_io.hpp"

namespace upmix::test {

/// A folder for a config file and its presets, which is removed at the end.
class ConfigFolder {
public:
    ConfigFolder() : path_(std::filesystem::temp_directory_path() / "upmix-config-XXXXXX") {
        REQUIRE(mkdtemp(path_.data()) != nullptr);
    }
    ConfigFolder(const ConfigFolder&) = delete;
    ConfigFolder& operator=(const ConfigFolder&) = delete;
    ~ConfigFolder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] std::string operator/(const std::string& name) const {
        return path_ + '/' + name;
    }
    [[nodiscard]] std::string file() const { return *this / "upmixd.conf"; }
    [[nodiscard]] ConfigPaths paths() const { return {{file()}, {*this / "presets"}}; }
    [[nodiscard]] auto entries() const {
        return std::distance(std::filesystem::directory_iterator(path_), {});
    }

    void write(const std::string& name, const std::string& bytes) const {
        std::filesystem::create_directories(folder_of(*this / name));
        std::ofstream(*this / name, std::ios::binary) << bytes;
    }

    [[nodiscard]] Configuration load(const Assignments& command_line = {}) const {
        Configuration configuration(paths(), command_line);
        configuration.reload();
        return configuration;
    }

private:
    std::string path_;
};

inline Assignments assign(const std::vector<std::string>& texts) {
    return parse_assignments(texts);
}

/// The message of the `ConfigError` that `action` throws, or "no error".
std::string error_of(const auto& action) {
    try {
        static_cast<void>(action());
    } catch (const ConfigError& error) {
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
