#pragma once

#include <fmt/format.h>
#include <glib.h>

#include <string>

namespace upmix::gui {

/// `message` in the user's language.
[[nodiscard]] inline const char* tr(const char* message) noexcept {
    return g_dgettext(UPMIX_TEXT_DOMAIN, message);
}

/// With `values` in place of its braces. A translation that has them wrong is passed over.
template <typename First, typename... Rest>
[[nodiscard]] std::string tr(const char* message, const First& first, const Rest&... rest) {
    try {
        return fmt::format(fmt::runtime(tr(message)), first, rest...);
    } catch (const fmt::format_error&) {
        return fmt::format(fmt::runtime(message), first, rest...);
    }
}

}  // namespace upmix::gui
