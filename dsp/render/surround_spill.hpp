#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/render/spill_envelope.hpp"

namespace upmix {

/// A loud master has its peaks rounded off, and the decorrelator gives them back to its ambience.
/// While a surround or top speaker would pass the ceiling, they all hand just enough to the front
/// speaker of their side. The BS.775 downmix does not change, and the limiter need not lower all.
class SurroundSpill {
public:
    /// `layout` has a front pair.
    SurroundSpill(const Timing& timing, const Layout& layout, const Parameters& parameters,
                  Simd simd, const Tuning& tuning);

    /// One hop, in place, ahead of the trims.
    void process(Block& speakers) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept { envelope_.reset(); }

private:
    [[nodiscard]] bool overloads(const Block& speakers) const noexcept;
    void find_needs(const Block& speakers) noexcept;

    Simd simd_;
    const Layout* layout_;
    std::vector<std::size_t> channels_;  // of the surrounds and tops
    std::vector<float> limits_;          // for each channel of the layout
    Samples amounts_;
    SpillEnvelope envelope_;
};

}  // namespace upmix
