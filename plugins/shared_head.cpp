#include "plugins/shared_head.hpp"

#include <mutex>
#include <utility>

#include "base/file_io.hpp"
#include "dsp/headphones/binaural_cache.hpp"
#include "engine/hrtf/load.hpp"
#include "plugins/built_in_head.hpp"

namespace upmix {
namespace {

HrirSet unpacked(const BuiltInHead& head) {
    std::span<const float> taps = head.taps;
    const auto take = [&taps](std::size_t frames) {
        const std::span<const float> ear = std::exchange(taps, taps.subspan(frames)).first(frames);
        return std::vector(ear.begin(), ear.end());
    };
    HrirSet set{head.sample_rate, {}};
    for (const BuiltInHead::Measurement& one : head.measurements) {
        (one.on_sphere ? set.sphere : set.directions)
            .push_back({one.azimuth_deg, take(one.left_frames), take(one.right_frames),
                        one.elevation_deg});
    }
    return set;
}

Head load_default_head(int sample_rate) {
    const BuiltInHead head = built_in_head();
    if (head.measurements.empty() || head_file_hash(default_hrir_path()) != head.file_hash) {
        return load_head({}, sample_rate);
    }
    return {hrirs_at_rate(unpacked(head), sample_rate), std::make_shared<BinauralCache>()};
}

}  // namespace

Head shared_head(const std::string& path, int sample_rate) {
    static std::mutex mutex;
    static Head last;
    static std::string last_stamp;

    std::string stamp = file_stamp(path.empty() ? default_hrir_path() : path);
    const std::scoped_lock lock(mutex);
    if (stamp.empty() || stamp != last_stamp || sample_rate != last.hrirs->sample_rate) {
        last = path.empty() ? load_default_head(sample_rate) : load_head(path, sample_rate);
        last_stamp = std::move(stamp);
    }
    return last;
}

}  // namespace upmix
