#pragma once

#include <map>
#include <mutex>
#include <tuple>

#include "dsp/headphones/binaural_design.hpp"

namespace upmix {

/// Remembers the filters that were designed from one `HrirSet`. Designing them takes many times as
/// long as building the rest of an engine. Threads may share it.
class BinauralCache {
public:
    /// As `design_binaural`. `hrirs` is the same in every call.
    [[nodiscard]] BinauralDesign design(const Timing& timing, const Layout& speakers,
                                        const HrirSet& hrirs, const HeadphoneParameters& parameters,
                                        Simd simd);

private:
    using Key = std::tuple<int, const Layout*, Room, Simd>;  // the first is the sample rate

    std::mutex mutex_;
    std::map<Key, BinauralFilters> known_;
};

}  // namespace upmix
