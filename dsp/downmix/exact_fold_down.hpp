#pragma once

#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/routes.hpp"
#include "dsp/layout.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Makes the ITU-R BS.775 downmix of an upmix equal its input: each front channel becomes the input
/// less what that downmix takes from the centre and the surrounds.
class ExactFoldDown {
public:
    ExactFoldDown(const Timing& timing, const Layout& layout, Simd simd);

    /// Before the upmix, with its input.
    void remember(const Block& stereo) noexcept;
    /// After the upmix, whose output is one hop late.
    void replace_fronts(Block& speakers) const noexcept;
    void reset() noexcept { newest_.clear(); }

private:
    Simd simd_;
    std::vector<std::vector<Route>> others_;  // for each side
    Block newest_;
    Block previous_;
};

}  // namespace upmix
