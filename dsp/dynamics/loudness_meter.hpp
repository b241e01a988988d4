#pragma once

#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/layout.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/biquad_pair.hpp"

namespace upmix {

/// The loudness in LUFS of a mean square that `LoudnessMeter` measured.
[[nodiscard]] float loudness_lufs(float power) noexcept;

/// The K filter's gain of power at each bin of the STFT.
[[nodiscard]] Samples k_weights(const Timing& timing);
/// The gain of power that the standard gives a channel for its direction.
[[nodiscard]] float channel_weight(const Placement& place) noexcept;

/// Weighs the channels of a layout as ITU-R BS.1770 does: by the K filter, and by their directions.
class LoudnessMeter {
public:
    /// Weighted mean squares over one hop.
    struct Powers {
        float mains = 0;  ///< What the standard calls loudness.
        float lfe = 0;    ///< The standard leaves this out. It is at the channel's playback gain.
    };

    LoudnessMeter(const Timing& timing, const Layout& layout, Simd simd);

    [[nodiscard]] Powers process(const Block& speakers) noexcept;
    void reset() noexcept;

private:
    struct Channel {
        BiquadPair k_filter;
        float weight;
        bool lfe;
    };

    Simd simd_;
    std::vector<Channel> channels_;
    Samples weighted_;
};

}  // namespace upmix
