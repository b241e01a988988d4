#pragma once

#include <string>
#include <vector>

#include "config/assignment.hpp"

namespace upmix {

[[nodiscard]] bool names_equaliser_file(const Assignment& assignment);

/// Reads each equaliser file that `assignments` name, and returns what they hold that is left out.
/// Throws an `InputError` for the first fault.
std::vector<std::string> check_equalisers(const Assignments& assignments);

}  // namespace upmix
