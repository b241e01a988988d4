#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <vector>

#include "dsp/stretch/tape.hpp"
#include "dsp/stretch/tape_stft.hpp"

namespace upmix {

/// From an attack's first frame to where its decay has died or levelled off.
struct AttackRegion {
    FrameIndex onset;
    FrameIndex end;
};

/// The short frames in which attacks are found and replaced.
[[nodiscard]] TapeStft attack_transform(int sample_rate, std::size_t channels);

/// Finds the regions of attacks in a signal whose future is known.
///
/// It sums, with more weight on the treble, how far each bin's magnitude rises over its own recent
/// peak. The threshold follows that sum's usual size, and forgets a hit within 25 ms, so a weak hit
/// is found after a strong one. That finds softer attacks than the live `TransientDetector`, at the
/// price of a transform for each hop and 80 ms of look-ahead.
class SpectralFluxDetector {
public:
    SpectralFluxDetector(int sample_rate, std::size_t channels);

    /// The longest region.
    [[nodiscard]] FrameIndex longest() const noexcept;
    /// Every attack with an earlier onset has been returned.
    [[nodiscard]] FrameIndex searched() const noexcept;
    /// The next `step` reads from `searched()` less a frame up to here.
    [[nodiscard]] FrameIndex needed() const noexcept;

    /// Moves on by a hop. The region may reach past the next one's onset.
    [[nodiscard]] std::optional<AttackRegion> step(Tape& tape);

private:
    struct Measure {
        float level;  ///< The weighted sum of magnitudes.
        float rise;   ///< The part of it that is above the recent peaks, relative to them.
    };

    [[nodiscard]] Measure measure(Tape& tape, FrameIndex centre);
    [[nodiscard]] FrameIndex find_onset(Tape& tape, FrameIndex centre) const;
    [[nodiscard]] FrameIndex hops_of_decay() const noexcept;

    TapeStft transform_;
    TapeStft::Spectra spectra_;
    std::vector<float> weights_;
    std::vector<float> peaks_;
    std::deque<std::vector<float>> magnitudes_;  // of the latest frames, oldest first
    std::deque<Measure> measures_;               // around `centre_`
    FrameIndex centre_ = 0;                      // of the frame that is judged next
    float usual_rise_ = 0;
    std::optional<FrameIndex> last_onset_;
};

}  // namespace upmix
