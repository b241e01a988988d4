#pragma once

#include <cstddef>
#include <memory>

#include "dsp/core/simd.hpp"
#include "dsp/transform/split.hpp"

namespace upmix {

/// An unnormalised complex transform, on KissFFT.
///
/// It never allocates if the size has no prime factor above 5. It is fastest at multiples of 64.
/// The output may be the input.
class SplitFft {
public:
    SplitFft(std::size_t size, Simd simd);

    [[nodiscard]] std::size_t size() const noexcept { return size_; }

    void forward(Split<const float> in, Split<float> out) noexcept { plan_->run(in, out); }
    /// Exchanging the real and imaginary parts on both sides reverses a transform's direction.
    void inverse(Split<const float> in, Split<float> out) noexcept {
        plan_->run(in.swapped(), out.swapped());
    }

    /// The forward transform of one size, on vectors of one width.
    class Plan {
    public:
        virtual ~Plan() = default;
        virtual void run(Split<const float> in, Split<float> out) noexcept = 0;
    };

private:
    std::size_t size_;
    std::unique_ptr<Plan> plan_;
};

}  // namespace upmix
