#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/value.hpp"

namespace upmix {

enum class SettingType : std::uint8_t { boolean, number, choice, text };

/// What a setting is called and what it accepts. This drives validation, D-Bus, `upmix list`,
/// shell completion, the sample config and the reference page.
struct SettingInfo {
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

    /// "boolean", "number", "choice" or "text".
    [[nodiscard]] std::string_view type_name() const noexcept;
    /// What it accepts, for people: "-60 to 12 dB", "send, redirect or off".
    [[nodiscard]] std::string range() const;
    /// `given` in the setting's own type. It may be text, as a person would type it. Throws an
    /// `InputError` that says what is accepted.
    [[nodiscard]] Value checked(const Value& given) const;
};

/// One row of a table of settings: a setting and its member of `Target`.
template <typename Target>
struct SettingOf : SettingInfo {
    std::function<Value(const Target&)> get{};
    /// Takes a `checked` value. Text that has a syntax of its own is checked here, with an
    /// `InputError`.
    std::function<void(Target&, const Value&)> set{};

    [[nodiscard]] Value default_value() const {
        const Target defaults;
        return get(defaults);
    }
};

}  // namespace upmix
