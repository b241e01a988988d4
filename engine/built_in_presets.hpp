#pragma once

#include <span>
#include <string_view>
#include <vector>

namespace upmix {

struct BuiltInPreset {
    std::string_view name;
    std::string_view summary;
    std::vector<std::string_view> settings;  ///< Each is `KEY=VALUE`.
};

/// The help of the setting `preset`, whichever presets a front end has.
inline constexpr std::string_view preset_help = "The preset that all other settings are laid over.";

/// Plug-ins know these by number, so a new one goes last. None holds `output.gain_db`, which is the
/// listener's own.
[[nodiscard]] std::span<const BuiltInPreset> built_in_presets();

}  // namespace upmix
