#include "plugins/head.hpp"

#include "dsp/headphones/binaural_cache.hpp"
#include "engine/hrtf/load.hpp"

namespace upmix {

Head load_head(const std::string& path, int sample_rate) {
    return {load_hrirs(path, sample_rate), std::make_shared<BinauralCache>()};
}

}  // namespace upmix
