#include "plugins/head.hpp"

#include <mutex>
#include <utility>

#include "base/file_io.hpp"
#include "dsp/headphones/binaural_cache.hpp"
#include "engine/hrtf/load.hpp"

namespace upmix {

Head load_head(const std::string& path, int sample_rate) {
    return {load_hrirs(path, sample_rate), std::make_shared<BinauralCache>()};
}

Head shared_head(const std::string& path, int sample_rate) {
    static std::mutex mutex;
    static Head last;
    static std::string last_stamp;

    std::string stamp = file_stamp(path.empty() ? default_hrir_path() : path);
    const std::scoped_lock lock(mutex);
    if (stamp.empty() || stamp != last_stamp || sample_rate != last.hrirs->sample_rate) {
        last = load_head(path, sample_rate);
        last_stamp = std::move(stamp);
    }
    return last;
}

}  // namespace upmix
