#pragma once

#include <cstddef>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/downmix/routes.hpp"
#include "dsp/native/channel_activity.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/stft.hpp"

namespace upmix {

/// A spectrum for each of any number of channels, kept in the pairs that share a transform.
class ChannelSpectra {
public:
    ChannelSpectra(std::size_t channels, std::size_t bins)
        : pairs_((channels + 1) / 2, SpectrumPair(bins)) {}

    [[nodiscard]] Spectrum& operator[](std::size_t channel) noexcept {
        return channel % 2 == 0 ? pairs_[channel / 2].left : pairs_[channel / 2].right;
    }
    [[nodiscard]] const Spectrum& operator[](std::size_t channel) const noexcept {
        return channel % 2 == 0 ? pairs_[channel / 2].left : pairs_[channel / 2].right;
    }
    [[nodiscard]] std::span<SpectrumPair> pairs() noexcept { return pairs_; }
    [[nodiscard]] std::span<const SpectrumPair> pairs() const noexcept { return pairs_; }

    /// Adds the route's channel, at its gain.
    void add_to(Spectrum& sum, const Route& route, Simd simd) const noexcept;

private:
    std::vector<SpectrumPair> pairs_;
};

/// The STFT from one number of channels to another: what goes in comes out one hop late.
class ChannelStft {
public:
    ChannelStft(const Timing& timing, std::size_t inputs, std::size_t outputs, Simd simd);

    /// Channels that are not `active` have been silent for more than a frame.
    void analyse(const Block& in, ChannelSet active, ChannelSpectra& spectra) noexcept;
    void synthesise(const ChannelSpectra& spectra, Block& out) noexcept;
    void reset() noexcept;

private:
    std::vector<StftAnalyser> analysers_;
    StftSynthesiser synthesiser_;
    Samples silence_;  // the partners of a last, odd channel
    Samples unused_;
};

}  // namespace upmix
