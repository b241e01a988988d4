#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/frame_transform.hpp"
#include "dsp/transform/spectrum.hpp"

namespace upmix {

// The short-time Fourier transform of two live signals. Frames are two hops long, under sine
// windows. Analysis followed by synthesis returns the input one hop late. A hop is a multiple of
// `widest_vector`.

class StftAnalyser {
public:
    StftAnalyser(std::size_t hop, Simd simd);

    /// Takes the next hop of both signals and transforms the frame that ends with it.
    void process(std::span<const float> left, std::span<const float> right,
                 SpectrumPair& out) noexcept;
    /// Transforms a whole frame that the caller keeps.
    void transform(std::span<const float> left, std::span<const float> right,
                   SpectrumPair& out) noexcept;
    void reset() noexcept { last_hop_.clear(); }

private:
    FrameTransform frame_;
    Block last_hop_;
};

class StftSynthesiser {
public:
    /// It can serve several pairs of signals in turn, which keeps one transform in the cache.
    StftSynthesiser(std::size_t hop, Simd simd, std::size_t pairs = 1);

    /// Overlaps one frame with the last and writes the hop that this completes.
    void process(const SpectrumPair& in, std::span<float> left, std::span<float> right,
                 std::size_t pair = 0) noexcept;
    /// Adds one whole frame of two hops to signals that the caller keeps.
    void add_frame(const SpectrumPair& in, std::span<float> left, std::span<float> right) noexcept;
    void reset() noexcept { overlap_.clear(); }

private:
    FrameTransform frame_;
    Block overlap_;
};

}  // namespace upmix
