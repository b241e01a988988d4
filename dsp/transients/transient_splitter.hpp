#pragma once

#include <cstddef>

#include "dsp/core/samples.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/stft.hpp"
#include "dsp/transients/spectral_predictor.hpp"
#include "dsp/transients/transient_detector.hpp"
#include "dsp/transients/transient_replacer.hpp"

namespace upmix {

/// Lifts the attacks out of live stereo (EP 2 392 004). Subtracting them from the input leaves the
/// steady signal, in which each is replaced by a continuation of what came before it.
///
/// It works inside the main STFT's frame, on transforms of two slots, so it adds no latency.
/// Between attacks only the detector runs.
class TransientSplitter {
public:
    /// `noise_share` is `transients.noise`.
    TransientSplitter(const Timing& timing, Simd simd, float noise_share = 0,
                      const Tuning& tuning = {});

    /// Takes the next hop. Returns whether the last two hops hold any attack.
    [[nodiscard]] bool process(const Block& stereo) noexcept;
    /// Lets a hop pass while no one needs the attacks. `process` then starts afresh.
    void skip() noexcept { stale_ = true; }
    /// The attacks in the last two hops, without their tonal part.
    [[nodiscard]] const Block& attacks() const noexcept { return attacks_; }
    void reset() noexcept;

private:
    void learn_before(std::size_t onset) noexcept;
    void lift(std::size_t slot_start, float weight) noexcept;
    void analyse_up_to(std::size_t end) noexcept;

    std::size_t slot_;
    std::size_t past_;  // how much of `input_` precedes the newest hop
    TransientDetector detector_;
    StftAnalyser analyser_;
    SpectralPredictor predictor_;
    TransientReplacer replacer_;
    StftSynthesiser synthesiser_;
    SpectrumPair spectra_;
    SpectrumPair tonal_;
    Samples steady_power_;  // of each bin, before the attack
    Block input_;
    Block attacks_;
    bool stale_ = false;
    float last_weight_ = 0;
    int hops_with_attacks_ = 0;  // until `attacks_` is silent again
};

}  // namespace upmix
