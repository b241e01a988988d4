#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "config/settings.hpp"
#include "config/value.hpp"

namespace upmix {

enum class SettingType : std::uint8_t { boolean, number, choice, text };

/// One row of the table that drives validation, D-Bus, `upmix list`, shell completion, the sample
/// config and the reference page.
struct Setting {
    std::string key;
    SettingType type = SettingType::text;
    std::string help;  ///< Whole sentences.

    std::string_view unit{};  ///< Of a number; it may be empty.
    double min = 0;
    double max = 0;
    std::vector<std::string> choices{};  ///< Of a choice or a boolean.
    std::string_view form{};             ///< Of text: what it must be, such as "a node's name".

    /// It decides which device plays, so it cannot depend on the device.
    bool selects_device = false;
    bool is_path = false;

    std::function<Value(const Settings&)> get{};
    /// Takes a value of the right type and range, which `Assignment` ensures. Text that has a
    /// syntax of its own is checked here, with a `ConfigError`.
    std::function<void(Settings&, const Value&)> set{};

    [[nodiscard]] Value default_value() const { return get(Settings{}); }
    /// "boolean", "number", "choice" or "text".
    [[nodiscard]] std::string_view type_name() const noexcept;
    /// What it accepts, for people: "-60 to 12 dB", "send, redirect or off".
    [[nodiscard]] std::string range() const;
};

/// Every setting, group by group. Rows live for ever, so they compare by address.
[[nodiscard]] std::span<const Setting> all_settings();

/// `key` as the table would spell it: lower case, with `centre` for `center`.
[[nodiscard]] std::string canonical_key(std::string_view key);

/// The row for `key`, in any spelling that `canonical_key` accepts, or null.
[[nodiscard]] const Setting* find_setting(std::string_view key);

/// As `find_setting`, but throws a `ConfigError` that suggests the nearest key.
[[nodiscard]] const Setting& setting_named(std::string_view key);

}  // namespace upmix
