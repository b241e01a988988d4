#pragma once

#include <cstddef>
#include <optional>

#include "dsp/bed.hpp"
#include "dsp/equaliser/equaliser.hpp"
#include "dsp/format.hpp"
#include "dsp/headphones/binaural_renderer.hpp"
#include "dsp/plan.hpp"
#include "dsp/speakers/bass_manager.hpp"
#include "dsp/speakers/keep_alive.hpp"
#include "dsp/speakers/limiter.hpp"
#include "dsp/speakers/speaker_trims.hpp"
#include "dsp/timing.hpp"
#include "dsp/transaural/crosstalk_canceller.hpp"

namespace upmix {

/// All that comes after the sum of the paths, and so all that protects the listener and the
/// speakers: one stage for the ears, the equaliser, the trims and the limiter.
class OutputChain {
public:
    /// Throws `std::invalid_argument` for headphones that have no head.
    OutputChain(const Timing& timing, const Format& format, const Plan& plan);

    /// Changes `bed`, and overwrites `output`.
    void process(Bed& bed, Block& output) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

    /// The most frames by which a channel comes after the latency, but for its distance.
    [[nodiscard]] std::size_t lag() const noexcept { return lag_; }
    /// How many frames the output can go on for, after the last of the bed has come out.
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }
    [[nodiscard]] float take_limiter_gain() noexcept { return limiter_.take_lowest_gain(); }

private:
    // A stage that is off does not exist.
    std::optional<BassManager> bass_;
    std::optional<BinauralRenderer> headphones_;
    std::optional<CrosstalkCanceller> two_speakers_;
    std::optional<Equaliser> equaliser_;
    SpeakerTrims trims_;
    std::optional<KeepAlive> keep_alive_;
    Limiter limiter_;
    std::size_t lag_;
    std::size_t tail_;
};

}  // namespace upmix
