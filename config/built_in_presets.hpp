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

[[nodiscard]] std::span<const BuiltInPreset> built_in_presets();

}  // namespace upmix
