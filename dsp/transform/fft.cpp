#include "dsp/transform/fft.hpp"

namespace upmix {

Fft::Fft(std::size_t size, Direction direction, Simd simd)
    : direction_(direction), input_(size), output_(size), parts_(size), fft_(size, simd) {}

void Fft::run() noexcept {
    const Split<float> parts = parts_.split();
    deinterleave(interleaved(input()), parts, size());
    if (direction_ == Direction::forward) {
        fft_.forward(parts, parts);
    } else {
        fft_.inverse(parts, parts);
    }
    interleave(parts, interleaved(std::span(output_)), size());
}

}  // namespace upmix
