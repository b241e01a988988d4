#pragma once

#include "config/assignment.hpp"

namespace upmix {

[[nodiscard]] bool names_equaliser_file(const Assignment& assignment);

/// Reads each equaliser file that `assignments` name. Throws an `InputError` for the first fault.
void check_equalisers(const Assignments& assignments);

}  // namespace upmix
