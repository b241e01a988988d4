#pragma once

#include <cmath>
#include <cstddef>
#include <span>

#include "dsp/core/simd.hpp"
#include "dsp/timing.hpp"

namespace upmix {

/// A gain that moves in a straight line over one hop, and reaches `to` at its end.
struct Glide {
    float from;
    float to;

    [[nodiscard]] static constexpr Glide steady(float gain) noexcept { return {gain, gain}; }
    /// Exact where either is steady.
    [[nodiscard]] constexpr Glide operator*(Glide other) const noexcept {
        return {from * other.from, to * other.to};
    }
    bool operator==(const Glide&) const = default;
};

/// Costs nothing at a steady gain of 1.
void scale(std::span<float> samples, Glide gain, Simd simd) noexcept;
void copy_scaled(std::span<float> to, std::span<const float> samples, Glide gain,
                 Simd simd) noexcept;
void add_scaled(std::span<float> sum, std::span<const float> samples, Glide gain,
                Simd simd) noexcept;

/// Takes a value to each new target over a few hops, so that a change of setting makes no click.
class Ramp {
public:
    Ramp(const Timing& timing, float value) noexcept
        : hops_(static_cast<int>(std::ceil(duration_ms / timing.hop_ms()))),
          value_(value),
          target_(value) {}

    void set_target(float target) noexcept {
        if (target != target_) {
            target_ = target;
            hops_left_ = hops_;
        }
    }

    /// Moves on by one hop.
    Glide next() noexcept {
        const float from = value_;
        if (hops_left_ > 1) {
            value_ += (target_ - value_) / static_cast<float>(hops_left_--);
        } else {
            finish();
        }
        return {from, value_};
    }

    /// Jumps to the target.
    void finish() noexcept {
        value_ = target_;
        hops_left_ = 0;
    }

    [[nodiscard]] float value() const noexcept { return value_; }
    [[nodiscard]] bool rests_at(float value) const noexcept {
        return value_ == value && target_ == value;
    }

private:
    // Long enough to span two cycles of deep bass, short enough to feel immediate.
    static constexpr float duration_ms = 50;

    int hops_;
    int hops_left_ = 0;
    float value_;
    float target_;
};

}  // namespace upmix
