#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "config/app_identity.hpp"
#include "config/assignment.hpp"

namespace upmix {

/// Settings that hold while a certain device is the target.
struct DeviceSection {
    std::string name;  ///< A node's name, in which `*` and `?` are wildcards.
    Assignments settings;

    bool operator==(const DeviceSection&) const = default;
};

/// Settings that hold for certain apps. It has a name, a role or both.
struct AppSection {
    std::string name;  ///< As for `app_matches`. Empty is any.
    std::string role;  ///< As `canonical_role` spells it. Empty is any.
    Assignments settings{};

    [[nodiscard]] bool matches(const AppIdentity& app) const;
    bool operator==(const AppSection&) const = default;
};

/// What a config file says.
struct ConfigFile {
    std::string path;
    Assignments settings;
    std::vector<DeviceSection> devices;
    std::vector<AppSection> apps;
    std::map<std::string, int> preset_lines;  ///< Each preset that it names, and where.

    /// `settings`, overridden by each section that matches `device`, in their order, but
    /// those for its headphone jack last.
    [[nodiscard]] Assignments settings_for(std::string_view device) const;
    /// Whether a section holds `key` for `device`. For a jack, the node's own sections do not
    /// count.
    [[nodiscard]] bool sets_for_device(std::string_view key, std::string_view device) const;
    /// As a config file in its plainest form.
    [[nodiscard]] std::string text() const;

    bool operator==(const ConfigFile&) const = default;
};

/// The list of `DeviceSection`s in a file, and the member of each that holds its name.
inline constexpr std::string_view devices_key = "devices";
inline constexpr std::string_view device_name_key = "name";
/// The same for `AppSection`s.
inline constexpr std::string_view apps_key = "apps";
inline constexpr std::string_view app_name_key = "name";
inline constexpr std::string_view app_role_key = "role";

/// Reads the contents of the file at `path`. Throws an `InputError` with `FILE:LINE: cause`.
[[nodiscard]] ConfigFile parse_config(std::string_view bytes, const std::string& path);

/// As `parse_config`, for a preset's file, which holds no `preset`, `devices` or `apps`.
[[nodiscard]] Assignments parse_preset(std::string_view bytes, const std::string& path);

/// A laptop's speakers and its headphone jack are one node. While the jack plays, the device goes
/// by the node's name with this at its end, so that what suits headphones stays off the speakers.
inline constexpr std::string_view jack_suffix = ":headphones";

/// The section with the greater one wins.
enum class DeviceMatch : std::uint8_t { none, node, jack };

/// In any letter case, and with `*` and `?` in `pattern` as wildcards.
[[nodiscard]] bool name_matches(const std::string& pattern, std::string_view name);

/// What of `device` is named by `pattern`.
[[nodiscard]] DeviceMatch match_device(const std::string& pattern, std::string_view device);

}  // namespace upmix
