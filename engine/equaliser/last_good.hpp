#pragma once

#include <optional>
#include <string>

#include "engine/equaliser/file.hpp"

// A copy of what an equaliser file last said when it was good, with all that it includes. It stands
// in for the file if that is broken at the start, so that a typo cannot cost the preamp.

namespace upmix {

/// Writes to `folder` only if the copy differs. Throws `InputError`.
void keep_last_good_equaliser(const EqualiserFile& file, const std::string& path,
                              const std::string& folder);

/// Empty if there is no copy, or if that is damaged or in another release's format.
[[nodiscard]] std::optional<EqualiserFile> read_last_good_equaliser(const std::string& path,
                                                                    const std::string& folder);

}  // namespace upmix
