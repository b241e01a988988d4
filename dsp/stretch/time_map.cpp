#include "dsp/stretch/time_map.hpp"

#include <algorithm>
#include <cmath>

namespace upmix {
namespace {

// How far from an attack the timing may be bent, in leads. More bends it more gently, for longer.
constexpr double room_in_leads = 6;
// The most of that room that runs unstretched. What is left must stretch all the harder.
constexpr double most_held_share = 0.6;

// Rises with `distance` up to `hold`, and is back to 0 at `room`.
double detour(double distance, double hold, double room) noexcept {
    return distance <= hold ? distance : hold * std::max(room - distance, 0.0) / (room - hold);
}

}  // namespace

TimeMap::TimeMap(double stretch, FrameIndex lead)
    : stretch_(stretch),
      lead_(lead),
      most_room_(room_in_leads * static_cast<double>(lead) * std::max(stretch, 1.0)),
      anchors_{{0, 0, 0}} {}

FrameIndex TimeMap::to_output(FrameIndex input) const noexcept {
    return std::llround(static_cast<double>(input) * stretch_);
}

FrameIndex TimeMap::horizon(FrameIndex output) const noexcept {
    return std::llround((static_cast<double>(output) + 2 * most_room_) / stretch_);
}

void TimeMap::add_attack(FrameIndex onset, FrameIndex length) {
    anchors_.push_back({onset, lead_, length + lead_});
}

void TimeMap::add_end(FrameIndex length) {
    anchors_.push_back({length, 0, 0});
}

TimeMap::Place TimeMap::look_up(FrameIndex output) {
    if (output < 0) {
        return {output, std::nullopt};
    }
    while (anchors_.size() > 1 && to_output(anchors_[1].input) < output) {
        anchors_.pop_front();
    }
    const Anchor& last = anchors_.front();
    const Anchor& next = anchors_[anchors_.size() > 1 ? 1 : 0];
    const auto since = static_cast<double>(output - to_output(last.input));
    const double until =
        &next != &last ? static_cast<double>(to_output(next.input) - output) : HUGE_VAL;
    const double room = std::min((since + until) / 2, most_room_);
    const auto hold = [&](FrameIndex wanted) {
        return std::min(static_cast<double>(wanted),
                        most_held_share * room / std::max(stretch_, 1.0));
    };
    // Counting from the anchor makes the held frames whole, and so in phase with the attack.
    const double excess = 1 - 1 / stretch_;
    if (since <= until) {
        const double moved = since / stretch_ + excess * detour(since, hold(last.hold_after), room);
        return {last.input + std::llround(moved), std::nullopt};
    }
    const double held = hold(next.hold_before);
    return {next.input - std::llround(until / stretch_ + excess * detour(until, held, room)),
            until < held ? std::optional(next.input) : std::nullopt};
}

}  // namespace upmix
