#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// The SOFA file that comes with the distribution's libmysofa.
[[nodiscard]] std::string default_hrir_path();

/// Reads a SOFA file or a HeSuVi WAV, told apart by content, and resamples it. An empty
/// `path` is `default_hrir_path()`. Throws `std::runtime_error`, naming the file and the cause.
[[nodiscard]] std::shared_ptr<const HrirSet> load_hrirs(const std::string& path, int sample_rate);

/// What `load_hrirs` makes of `measured`, which `read_sofa` gave with no gaps.
[[nodiscard]] std::shared_ptr<const HrirSet> hrirs_at_rate(HrirSet measured, int sample_rate);

/// Of all the file's bytes. One that cannot be read counts as empty.
[[nodiscard]] std::uint64_t head_file_hash(const std::string& path);

/// A message like those of `load_hrirs`, if `input` would play from a direction that `head` has
/// only a stand-in for. Otherwise it is empty. `path` is the one that `head` came from.
[[nodiscard]] std::string missing_direction(const HrirSet& head, const std::string& path,
                                            const Layout& input, const Parameters& parameters);

}  // namespace upmix
