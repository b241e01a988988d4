#include "dsp/app_path.hpp"

#include <algorithm>
#include <array>

#include "dsp/tuning.hpp"

namespace upmix {
namespace {

/// Longer is smoother on deep bass, and keeps two paths running for longer.
constexpr float take_over_ms = 50;

}  // namespace

AppPath::AppPath(const Timing& timing, const PathPlan& plan, const Format& format,
                 std::size_t first_channel)
    : plan_(plan),
      output_(format.output),
      path_(timing, plan_, format, Tuning{}),
      first_channel_(first_channel),
      fade_frames_(timing.frames(take_over_ms)),
      open_frames_(fade_frames_),
      frames_to_ring_(timing.latency() + path_.tail()),
      faded_(path_.channels(), timing.hop) {}

void AppPath::gather(std::span<const float* const> input, std::size_t from,
                     std::size_t count) noexcept {
    const std::span<const float* const> own = input.subspan(first_channel_, path_.channels());
    if (!closing_ && open_frames_ == fade_frames_) {
        path_.gather(own, from, count);
        return;
    }
    const auto open_after = [this](std::size_t frames) {
        return closing_ ? open_frames_ - std::min(open_frames_, frames)
                        : std::min(open_frames_ + frames, fade_frames_);
    };
    const bool shut = closing_ && open_frames_ == 0;
    std::array<const float*, speaker_count> faded{};
    for (std::size_t channel = 0; channel < own.size() && !shut; ++channel) {
        if (own[channel] == nullptr) {
            continue;
        }
        for (std::size_t i = 0; i < count; ++i) {
            // It has no corner at either end, and a rise and a fall sum to one.
            const float x = static_cast<float>(open_after(i)) / static_cast<float>(fade_frames_);
            faded_[channel][i] = own[channel][from + i] * x * x * (3 - 2 * x);
        }
        faded[channel] = faded_[channel].data();
    }
    path_.gather(std::span(faded).first(own.size()), 0, count);
    open_frames_ = open_after(count);
    frames_to_ring_ -= shut ? std::min(frames_to_ring_, count) : 0;
}

void AppPath::set_parameters(const Parameters& parameters) noexcept {
    plan_.glide_to(parameters, *output_);
    path_.follow_plan();
}

}  // namespace upmix
