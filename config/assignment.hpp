#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_error.hpp"
#include "config/table.hpp"

namespace upmix {

/// A setting and a value that is valid for it.
class Assignment {
public:
    /// `value` may also be text, as a person would type it. Throws an `InputError` that names the
    /// key, what it accepts and the nearest valid spelling.
    Assignment(std::string_view key, const Value& value);

    [[nodiscard]] const Setting& setting() const noexcept { return *setting_; }
    [[nodiscard]] const std::string& key() const noexcept { return setting_->key; }
    /// Of the setting's own type, and spelt as `Setting::get` returns it.
    [[nodiscard]] const Value& value() const noexcept { return value_; }

    bool operator==(const Assignment&) const = default;

private:
    const Setting* setting_;
    Value value_;
};

/// In order: a later one for the same key wins.
using Assignments = std::vector<Assignment>;

/// Reads `KEY=VALUE`. Throws `InputError`.
[[nodiscard]] Assignment parse_assignment(std::string_view text);
[[nodiscard]] Assignments parse_assignments(std::span<const std::string> texts);

/// Only stores the values: `Configuration` is what gives `preset` its effect.
void apply_assignments(const Assignments& assignments, Settings& settings);

void erase_assignment(const Setting& setting, Assignments& assignments);

/// Adds `later` to `assignments`, and drops from them what it overrides.
void merge_assignments(const Assignments& later, Assignments& assignments);

/// What turns `from` into `to`, in the table's order.
[[nodiscard]] Assignments differences(const Settings& from, const Settings& to);

}  // namespace upmix
