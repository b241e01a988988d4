#pragma once

#include <span>
#include <string>
#include <string_view>

#include "config/settings.hpp"
#include "engine/setting.hpp"

namespace upmix {

using Setting = SettingOf<Settings>;

/// Every setting, group by group. Rows live for ever, so they compare by address.
[[nodiscard]] std::span<const Setting> all_settings();

/// `key` as the table would spell it: lower case, with `centre` for `center`.
[[nodiscard]] std::string canonical_key(std::string_view key);

/// The row for `key`, in any spelling that `canonical_key` accepts, or null.
[[nodiscard]] const Setting* find_setting(std::string_view key);

/// As `find_setting`, but throws an `InputError` that suggests the nearest key.
[[nodiscard]] const Setting& setting_named(std::string_view key);

}  // namespace upmix
