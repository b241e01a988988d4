#pragma once

#include "engine/engine.hpp"
#include "engine/table.hpp"
#include "plugins/head.hpp"

namespace upmix {

/// `load_head` or `shared_head`.
using HeadSource = Head (*)(const std::string& path, int sample_rate);

/// From `input` to the layout of `settings` in WAV order, with the files that they name loaded as
/// `upmix render` loads them. Throws `std::invalid_argument` for the rate, and
/// `std::runtime_error` for a file.
[[nodiscard]] Patch load_patch(const Layout& input, const SoundSettings& settings, int sample_rate,
                               HeadSource head_from);

}  // namespace upmix
