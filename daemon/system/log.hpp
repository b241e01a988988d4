#pragma once

#include <cstdint>
#include <string_view>

namespace upmix::daemon {

/// The values are syslog's.
enum class Severity : std::uint8_t { error = 3, warning = 4, info = 6 };

/// Writes a line to standard error, in the journal's own form if that is where it leads.
void log(Severity severity, std::string_view message) noexcept;

}  // namespace upmix::daemon
