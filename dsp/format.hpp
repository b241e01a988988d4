#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "dsp/core/simd.hpp"
#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"

namespace upmix {

class BinauralCache;
struct EqDesign;

/// Whether surround input was last taken for stereo that a player has padded with silent channels.
/// Upmixers that play one after another, on one thread, share it, so that none has to find it out
/// again. Real surround still ends it at once.
struct PaddingVerdict {
    bool padded = false;
};

/// What an `Upmixer` is connected to. It holds for the `Upmixer`'s life.
struct Format {
    int sample_rate = 48'000;
    const Layout* input = &layout_named("2.0");
    const Layout* output = &layout_named("5.1");
    std::shared_ptr<const HrirSet> hrirs;       ///< At `sample_rate`. Only headphones need them.
    std::shared_ptr<const EqDesign> equaliser;  ///< For `sample_rate` and `output`, or null.
    Simd simd = best_simd();
    /// Any number more. Their channels follow those of `input`. Each plays as it would as the only
    /// input, so every kind of stream gets its own treatment at once.
    std::vector<const Layout*> side_inputs{};
    /// For engines that share `hrirs` to share what is designed from them, or null.
    std::shared_ptr<BinauralCache> binaural_cache{};
    std::shared_ptr<PaddingVerdict> padding{};  ///< Null if it is not shared.

    /// `input`, and then the side inputs.
    [[nodiscard]] std::vector<const Layout*> inputs() const;
    /// How many channels `Upmixer::process` takes.
    [[nodiscard]] std::size_t input_channels() const noexcept;

    bool operator==(const Format&) const = default;
};

}  // namespace upmix
