#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace upmix {

/// `$XDG_STATE_HOME`, or its default.
[[nodiscard]] std::string state_folder();

/// Holds a copy of each file that was last found good, to stand in while the file is broken.
[[nodiscard]] std::string last_good_folder();

/// The name in that folder for the copy of the file at `path`. `kind` starts it.
[[nodiscard]] std::string last_good_name(std::string_view kind, std::string_view path);

/// FNV-1a. Unlike `std::hash`, it is the same in every build, so it may be stored.
[[nodiscard]] std::uint64_t stable_hash(std::string_view bytes) noexcept;

}  // namespace upmix
