#pragma once

#include <chrono>
#include <string_view>

// While a program saves a file, that can be missing, empty, or cut off at any byte.

namespace upmix {

/// A file that has lost something is believed once it has stayed so for this long. Longer rides out
/// slower saves, and delays a line that was deleted on purpose.
inline constexpr std::chrono::seconds slow_save_time{3};

/// Whether the text stops in a number, as "-30" does when it is cut off at "-3".
[[nodiscard]] constexpr bool ends_in_number(std::string_view bytes) noexcept {
    const std::size_t last = bytes.find_last_not_of('\0');  // UTF-16 pads each digit.
    return last != std::string_view::npos &&
           std::string_view("0123456789.").find(bytes[last]) != std::string_view::npos;
}

}  // namespace upmix
