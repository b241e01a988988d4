#include "dsp/dynamics/scene_tracker.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/dynamics/loudness_meter.hpp"

namespace upmix {
namespace {

constexpr float momentary_ms = 400;
/// Bridges the pauses of speech and a slow beat. Longer leaves a quiet scene quiet for longer.
constexpr float scene_ms = 1500;
/// How far one hop may stand over its scene. Less takes drum hits for new scenes.
constexpr float hop_crest_db = 9;

std::size_t hops_in(float milliseconds, const Timing& timing) noexcept {
    return static_cast<std::size_t>(std::lround(milliseconds / timing.hop_ms()));
}

}  // namespace

SceneTracker::SceneTracker(const Timing& timing)
    : powers_(hops_in(momentary_ms, timing)), loudness_lufs_(hops_in(scene_ms, timing)) {
    reset();
}

SceneTracker::Scene SceneTracker::process(float power) noexcept {
    slide(powers_, std::span(&power, 1));
    const float momentary = loudness_lufs(std::reduce(powers_.begin(), powers_.end()) /
                                          static_cast<float>(powers_.size()));
    const float onset = loudness_lufs(power) - hop_crest_db;
    const float newest = greater(momentary, onset);
    slide(loudness_lufs_, std::span(&newest, 1));

    Scene scene{loudness_lufs_.front(), onset, 0};
    for (const float loudness : loudness_lufs_) {
        scene.loudness_lufs = greater(scene.loudness_lufs, loudness);
        scene.modulation_db = greater(scene.modulation_db, scene.loudness_lufs - loudness);
    }
    return scene;
}

void SceneTracker::reset() noexcept {
    clear(powers_);
    std::ranges::fill(loudness_lufs_, loudness_lufs(0));
}

}  // namespace upmix
