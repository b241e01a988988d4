#pragma once

#include <optional>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/exact_fold_down.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/plan.hpp"
#include "dsp/render/centre_spill.hpp"
#include "dsp/render/stem_renderer.hpp"
#include "dsp/render/surround_spill.hpp"
#include "dsp/sound_field.hpp"
#include "dsp/stems/stem_separator.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// Upmixes the front pair of any input, or a mono input as a phantom centre, one hop late.
class UpmixPath {
public:
    UpmixPath(const Timing& timing, const PathPlan& plan, Simd simd, const Tuning& tuning);

    /// `voice` follows the same input, and lasts until the next call.
    void steer(const Block& input, VoiceStem& voice) noexcept;
    /// After each `steer`. An LFE channel receives the bass as mono at unity gain.
    void render(Block& speakers) noexcept;
    /// After `render`: adds `weight` times the energy of its `speakers` to `field`.
    void measure(const Block& speakers, float weight, SoundField& field) const noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;
    void dump(Dump& dump) const { separator_.dump(dump); }

private:
    const Block& stereo_of(const Block& input) noexcept;

    Simd simd_;
    const Layout* layout_;
    Block stereo_;
    StemSeparator separator_;
    StemRenderer renderer_;
    std::optional<ExactFoldDown> exact_;
    std::optional<SurroundSpill> surround_spill_;
    std::optional<CentreSpill> centre_spill_;
};

}  // namespace upmix
