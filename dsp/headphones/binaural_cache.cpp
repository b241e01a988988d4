#include "dsp/headphones/binaural_cache.hpp"

namespace upmix {

BinauralDesign BinauralCache::design(const Timing& timing, const Layout& speakers,
                                     const HrirSet& hrirs, const HeadphoneParameters& parameters,
                                     Simd simd) {
    const auto afresh = [&] { return design_binaural(timing, speakers, hrirs, parameters, simd); };
    // Each renderer turns a head of its own.
    if (parameters.pose) {
        return afresh();
    }
    const Key key{timing.sample_rate, &speakers, parameters.room, simd};
    const std::scoped_lock lock(mutex_);
    if (!known_.contains(key)) {
        known_.emplace(key, afresh().filters);
    }
    return {known_.at(key), nullptr};
}

}  // namespace upmix
