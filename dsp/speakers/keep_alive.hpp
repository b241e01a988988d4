#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Adds a tone too low and too quiet to hear, for receivers that fall asleep on digital silence.
class KeepAlive {
public:
    KeepAlive(const Timing& timing, Simd simd);

    void process(Block& speakers) noexcept;
    void reset() noexcept { position_ = 0; }

private:
    Simd simd_;
    Samples cycle_;  // a whole number of hops
    std::size_t position_ = 0;
};

}  // namespace upmix
