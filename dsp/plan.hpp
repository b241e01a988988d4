#pragma once

#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// Which paths an `Upmixer` needs between two layouts, and how conflicting settings resolve.
struct Plan {
    [[nodiscard]] static Plan choose(const Layout& input, const Layout& output,
                                     const Parameters& wanted) noexcept;

    Parameters parameters;   ///< Those that the stages follow.
    const Layout* speakers;  ///< The output's, or the virtual ones that headphones render.
    bool binaural;
    bool upmix;   ///< The front pair can be upmixed.
    bool native;  ///< Channels can play as they came.
};

}  // namespace upmix
