#pragma once

#include <bitset>
#include <cstddef>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"

namespace upmix {

/// A bit for each channel of a layout.
using ChannelSet = std::bitset<speaker_count>;

/// Tells which channels have lately held anything but digital silence, so that the others need no
/// work.
class ChannelActivity {
public:
    /// A channel stays active for `hold_hops` after the last hop that held sound.
    ChannelActivity(std::size_t channels, std::size_t hold_hops, Simd simd);

    /// Takes the next hop.
    ChannelSet process(const Block& input) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::size_t hold_hops_;
    std::vector<std::size_t> hops_left_;
};

}  // namespace upmix
