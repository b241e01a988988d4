#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/stft.hpp"
#include "dsp/voice/voice_network.hpp"
#include "dsp/voice/voice_regridder.hpp"

namespace upmix {

/// Tells how much of each bin of the STFT is speech or singing. It adds no latency, and does not
/// depend on level. Only the constructor allocates. docs/voice-model.md describes the model.
///
/// The model knows frames of about 21 ms, which are the STFT's own at the normal latency. At the
/// others, the detector makes such frames from the samples. A long frame of the STFT gives its end
/// little weight, so there the model judges each of its frames when it has heard the next.
///
/// It looks for a voice in the mid signal. While the side is far the stronger, one channel has been
/// inverted, and the model hears it inverted back.
class VoiceDetector {
public:
    VoiceDetector(const Timing& timing, Simd simd);

    /// Takes the next hop, and the spectra that `StftAnalyser::process` has made of it.
    void process(std::span<const float> left, std::span<const float> right,
                 const SpectrumPair& spectra) noexcept;
    /// The same for one channel, which counts as mid.
    void process(std::span<const float> mono, const Spectrum& spectrum) noexcept;
    /// Takes the start of the next hop, and does the part of `process` that needs no more. That
    /// spreads a long hop's work over several callbacks, and changes no result.
    void preview(std::span<const float> left, std::span<const float> right) noexcept;
    void reset() noexcept;

    /// For each bin of the last spectra, from 0 to 1: the gain on left plus right that leaves the
    /// least error against the voice. It is a share of amplitude, so 1 minus it leaves the rest.
    [[nodiscard]] std::span<const float> mid_share() const noexcept { return shares_[0]; }
    /// The same for left minus right, which holds a voice's reverberation, doubles and panning.
    [[nodiscard]] std::span<const float> side_share() const noexcept { return shares_[1]; }
    /// The chance that someone is speaking or singing, from 0 to 1.
    [[nodiscard]] float activity() const noexcept { return activity_; }
    /// That, times the voice's share of the amplitude above the bass. An instrument that fools one
    /// of the two seldom fools both. It is next to 0 for a steady tone, whatever the model says.
    [[nodiscard]] float evidence() const noexcept { return evidence_; }

private:
    /// The model with its memory of one series of frames that overlap by half.
    struct Track {
        Track(const voice::Weights& weights, Simd simd) noexcept
            : features(simd), network(weights, simd) {}

        voice::FeatureExtractor features;
        voice::Network network;
    };
    struct OwnFrames {
        OwnFrames(std::size_t model_hop, std::size_t hop, Simd simd);

        Block history;  ///< Ends with the last sample that was taken.
        StftAnalyser analyser;
        SpectrumPair spectra;
        voice::Regridder regridder;
        /// Of the frame before the last, where that is the one that is judged.
        voice::Features earlier_features{};
        voice::MidSide earlier_power;
        std::size_t waiting = 0;  ///< Samples since the end of the last frame.
        std::size_t taken = 0;    ///< Of the present hop.
    };

    [[nodiscard]] bool looks_ahead() const noexcept { return hop_ > model_hop_; }
    void add_to_long_frame() noexcept;
    void follow_stft(const Spectrum& left, const Spectrum& right) noexcept;
    void follow_samples(std::span<const float> left, std::span<const float> right) noexcept;
    void take_samples(std::span<const float> left, std::span<const float> right) noexcept;
    void judge(const Spectrum& left, const Spectrum& right) noexcept;
    void follow_polarity(float mid, float side) noexcept;

    Simd simd_;
    std::size_t hop_;
    std::size_t model_hop_;
    const voice::Weights* weights_;
    /// Two take turns where the STFT's hop is half the model's.
    std::vector<Track> tracks_;
    std::size_t turn_ = 0;
    std::optional<OwnFrames> own_;
    float mid_power_ = 0;  // leaky sums
    float side_power_ = 0;
    bool inverted_ = false;
    voice::Frame frame_;
    voice::PerBand last_power_{};  // of the mid, as the model heard it
    float activity_ = 0;
    float evidence_ = 0;
    voice::MidSide band_shares_;
    Block shares_;
};

}  // namespace upmix
