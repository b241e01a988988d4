#pragma once

#include <memory>
#include <string>

#include "dsp/headphones/hrir_set.hpp"

namespace upmix {

class BinauralCache;

/// An HRTF file's responses at one rate, and the filters that engines have designed from them.
struct Head {
    std::shared_ptr<const HrirSet> hrirs;
    std::shared_ptr<BinauralCache> filters;
};

/// Reads the file. Throws what `load_hrirs` throws.
[[nodiscard]] Head load_head(const std::string& path, int sample_rate);

}  // namespace upmix
