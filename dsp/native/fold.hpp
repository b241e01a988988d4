#pragma once

#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/comb_free_downmix.hpp"
#include "dsp/downmix/routes.hpp"
#include "dsp/layout.hpp"
#include "dsp/native/channel_activity.hpp"
#include "dsp/native/channel_spectra.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Takes each channel of one layout to the nearest speakers of another. Channels that meet in a
/// speaker are added, or go through a cascade of comb-free downmixes.
class Fold {
public:
    Fold(const Timing& timing, const Layout& from, const Layout& to,
         const DownmixParameters& parameters, Simd simd);

    /// Whether any `active` channels meet in a comb-free downmix, which works on spectra alone.
    [[nodiscard]] bool needs_spectra(ChannelSet active) const noexcept;

    /// The speakers that those channels reach.
    [[nodiscard]] ChannelSet speakers_of(ChannelSet active) const noexcept;

    void process(const Block& in, ChannelSet active, Block& out) const noexcept;
    void process(const ChannelSpectra& in, ChannelSet active, ChannelSpectra& out) noexcept;
    void reset() noexcept;

private:
    Simd simd_;
    std::vector<std::vector<Route>> routes_;
    std::vector<CombFreeDownmix> cascades_;  // one for each route but a speaker's first, in order
    Spectrum joining_;
};

}  // namespace upmix
