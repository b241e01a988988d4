#pragma once

#include <deque>
#include <optional>

#include "dsp/stretch/tape.hpp"

namespace upmix {

/// Which input frame sounds at each output frame.
///
/// Every attack falls exactly where the stretch puts it. Around it, time runs at its own speed, so
/// that the steady sound neither swells before the attack nor lags behind it; the sound between
/// attacks makes up the difference.
class TimeMap {
public:
    struct Place {
        FrameIndex input;
        std::optional<FrameIndex> attack;  ///< In the input, if `input` is just before one.
    };

    /// `stretch` is the output's length over the input's. Time is unstretched from `lead` before an
    /// attack to `lead` after its end, as far as the neighbouring attacks leave room.
    TimeMap(double stretch, FrameIndex lead);

    [[nodiscard]] FrameIndex to_output(FrameIndex input) const noexcept;

    /// All attacks before this input frame must have been added before `output` is looked up.
    [[nodiscard]] FrameIndex horizon(FrameIndex output) const noexcept;

    /// In order of time.
    void add_attack(FrameIndex onset, FrameIndex length);
    /// Pins the input's end, so that making room for the last attack does not push it out.
    void add_end(FrameIndex length);

    /// `output` never decreases from call to call, and then neither does the result.
    [[nodiscard]] Place look_up(FrameIndex output);

private:
    struct Anchor {
        FrameIndex input;
        FrameIndex hold_before;
        FrameIndex hold_after;
    };

    double stretch_;
    FrameIndex lead_;
    double most_room_;  // in the output, on each side of an attack
    std::deque<Anchor> anchors_;
};

}  // namespace upmix
