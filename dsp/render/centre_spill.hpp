#pragma once

#include <array>
#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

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
    void reset() noexcept;

private:
    [[nodiscard]] bool overloads(const Block& speakers) const noexcept;
    void find_needs(const Block& speakers) noexcept;
    void follow_needs() noexcept;

    Simd simd_;
    std::size_t centre_;
    float attack_step_;  // for each frame
    float release_step_;
    std::size_t hold_frames_;
    std::array<float, 3> limits_{};  // left, right and centre, before their trims
    float centre_part_ = 0;          // of centred sound, in the mix that it moves towards

    Samples moved_;    // what the centre gives up in that mix
    Samples amounts_;  // how far each frame moves there, from 0 to 1
    float amount_ = 0;
    std::size_t hold_left_ = 0;
};

}  // namespace upmix
