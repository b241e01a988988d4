#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/render/spill_envelope.hpp"

namespace upmix {

/// Makes room for a loud record without lowering it. Sound at full scale in both channels needs
/// 3 dB more than that in the centre speaker alone, and only 59% of it in three speakers.
///
/// So while a front speaker would pass the ceiling, the three move towards the mix in which they
/// share centred sound equally, just as far as is needed. Their BS.775 downmix does not change.
/// It adds no delay, and does not touch audio that stays under the ceiling.
class CentreSpill {
public:
    /// `layout` has a front pair and a centre.
    CentreSpill(const Timing& timing, const Layout& layout, const Parameters& parameters, Simd simd,
                const Tuning& tuning);

    /// One hop, in place, ahead of the trims.
    void process(Block& speakers) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept { envelope_.reset(); }

private:
    [[nodiscard]] bool overloads(const Block& speakers) const noexcept;
    void find_needs(const Block& speakers) noexcept;

    Simd simd_;
    std::size_t centre_;
    std::array<float, 3> limits_{};  // left, right and centre, before their trims
    float centre_part_ = 0;          // of centred sound, in the mix that it moves towards

    Samples moved_;    // what the centre gives up in that mix
    Samples amounts_;  // how far each frame moves there, from 0 to 1
    SpillEnvelope envelope_;
};

}  // namespace upmix
