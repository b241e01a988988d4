#pragma once

#include <stdexcept>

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

}  // namespace upmix::cli
