#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {

/// What one input adds to each of two outputs. Either may be empty.
struct StereoResponse {
    std::vector<float> left;
    std::vector<float> right;
};

/// Filters any number of inputs into one or two outputs, by overlap-save convolution in uniform
/// partitions of one hop. It adds no delay: a hop's output includes that same hop's input.
///
/// Each response costs in proportion to its own length, and an empty one costs nothing.
class Convolver {
public:
    /// One response for each input. `hop` is a multiple of `widest_vector`.
    Convolver(std::size_t hop, std::span<const StereoResponse> responses, Simd simd);
    /// From one input to the left output alone.
    Convolver(std::size_t hop, std::span<const float> taps, Simd simd);

    /// One hop of the first inputs in, and of the outputs out. `feed` any further inputs first.
    void process(const Block& inputs, std::span<float> left, std::span<float> right) noexcept;

    // The steps of `process`, in order, for a caller that spreads them over time.

    void feed(std::size_t input, std::span<const float> hop) noexcept;
    /// In place of `feed`: a hop of silence. An input whose sound has died away costs nothing.
    void rest(std::size_t input) noexcept;
    /// Once every input has been fed.
    void analyse() noexcept;
    /// Does one of `steps` equal parts of the filtering.
    void accumulate(std::size_t step = 0, std::size_t steps = 1) noexcept;
    void synthesise(std::span<float> left, std::span<float> right = {}) noexcept;

    /// Changes the filters of the inputs from `first` on. `responses` are as long as the last, and
    /// differ from them only in their first `changed` frames.
    void set_filters(std::size_t first, std::span<const StereoResponse> responses,
                     std::size_t changed) noexcept;
    /// After `set_filters`, so that it makes no click: fades the hop that was just written to what
    /// the new filters make of it.
    void fade_to_new_filters(std::span<float> left, std::span<float> right) noexcept;
    void reset() noexcept;

    /// Whether the input still adds anything to the outputs.
    [[nodiscard]] bool sounds(std::size_t input) const noexcept {
        return inputs_[input].hops_to_sound > 0;
    }

private:
    // Each row of these blocks is a real signal's bins from 0 Hz to Nyquist: a vector of real parts
    // and a vector of imaginary parts in turn, so that one pointer walks both.
    struct Input {
        Samples frame;                  // the last two hops
        std::array<Block, 2> filter;    // to each output, a row for each partition
        Block history;                  // the frequency-domain delay line: a ring of past frames
        std::size_t newest = 0;         // in `history`
        std::size_t hops_to_sound = 0;  // at 0, `frame` and `history` are silent
    };

    /// `second` may be null.
    void analyse(Input& first, Input* second) noexcept;
    void transform_partition(const StereoResponse& response, std::size_t partition,
                             Input& input) noexcept;
    /// Empties `sums_`, and leaves the hop in the second half of `both_`.
    void transform_sums() noexcept;

    Simd simd_;
    std::size_t hop_;
    SplitFft fft_;
    Spectrum both_;  // two real signals share each transform, as its real and imaginary part
    Block sums_;     // a row for each output
    std::vector<Input> inputs_;
};

}  // namespace upmix
