#pragma once

#include <cstddef>
#include <memory>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/tuning.hpp"

namespace upmix {

/// Delays the ambience by `surround.delay_ms` and decorrelates it from the fronts and between the
/// surround speakers, by the method of `surround.decorrelator`. Each output has its input's power.
class SurroundDecorrelator {
public:
    /// `pairs` of outputs, from 1 to 4.
    SurroundDecorrelator(const Timing& timing, const SurroundParameters& parameters,
                         std::size_t pairs, Simd simd, const Tuning& tuning = {});

    /// One hop of left and right in. Overwrites left and right of each pair in `surrounds`.
    void process(const Block& ambience, Block& surrounds) noexcept {
        method_->process(ambience, surrounds);
    }
    void reset() noexcept { method_->reset(); }

    /// `surround.delay_ms` in frames, or the filter bank's own delay if that is longer.
    [[nodiscard]] std::size_t delay() const noexcept { return delay_; }

    /// One value of `surround.decorrelator`.
    class Method {
    public:
        virtual ~Method() = default;
        virtual void process(const Block& ambience, Block& surrounds) noexcept = 0;
        virtual void reset() noexcept = 0;
    };

private:
    std::size_t delay_;
    std::unique_ptr<Method> method_;
};

}  // namespace upmix
