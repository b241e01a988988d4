#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string_view>

namespace upmix::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_failed = 1;
inline constexpr int exit_wrong_usage = 2;

/// A mistake on the command line. `main` prints it and exits with `exit_wrong_usage`; for any
/// other exception it exits with `exit_failed`.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

inline void check_range(std::string_view option, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
        throw UsageError(
            fmt::format("{} is {}; it must be from {} to {}", option, value, least, most));
    }
}

}  // namespace upmix::cli
