#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "dsp/core/delay_line.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/decorrelation/surround_decorrelator.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/render/speaker_pairs.hpp"
#include "dsp/steering/stem_demand.hpp"
#include "dsp/stems/stems.hpp"
#include "dsp/transform/stft.hpp"

namespace upmix {

/// The stems that `layout` has speakers for, at these settings.
[[nodiscard]] StemDemand demand_for(const Layout& layout, const Parameters& parameters) noexcept;

/// Places stems on a layout that has at least a front pair. It knows no statistics.
///
/// The direct stem plays from the front pair, and the matrix stem from the surround pair nearest
/// the sides. Each surround and top speaker gets a decorrelated copy of its side's ambience. All
/// but the fronts are late by `surround.delay_ms`, so the precedence effect keeps the stage in
/// front.
class StemRenderer {
public:
    StemRenderer(const Timing& timing, const Layout& layout, const Parameters& parameters,
                 Simd simd, const Tuning& tuning);

    /// Overwrites each channel with the hop that the frame completes. An LFE channel receives the
    /// bass stem at unity gain, for the bass stage to filter and scale.
    void process(const Stems& stems, Block& speakers) noexcept;
    /// The energy of the ambience in one channel of that hop.
    [[nodiscard]] float ambience_energy(std::size_t channel) const noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

private:
    /// A row of the gain matrix, which is alike for both speakers of a pair.
    struct PairGains {
        Ramp ambience;
        Ramp matrix;
        Ramp direct;
    };

    void render_surrounds(const Stems& stems, Block& speakers) noexcept;

    const Layout* layout_;
    Simd simd_;
    std::vector<SpeakerPair> pairs_;
    std::vector<PairGains> gains_;  // for each of `pairs_`
    float front_gain_ = 1;

    StftSynthesiser synthesiser_;
    std::optional<SurroundDecorrelator> decorrelator_;
    std::vector<DelayLine> delays_;  // for each channel of `late_`
    Block ambience_;
    Block decorrelated_;
    Block late_;      // the matrix stem, and then the direct stem if it plays all round
    Samples unused_;  // for the half of a transform that has no speaker
};

}  // namespace upmix
