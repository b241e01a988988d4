#pragma once

#include <cstddef>
#include <vector>

#include "dsp/timing.hpp"

namespace upmix {

/// How loud the present scene is. Syllables and drum beats do not move it, as it is the highest
/// momentary loudness (400 ms, as in EBU R 128) of the last second and a half.
class SceneTracker {
public:
    struct Scene {
        float loudness_lufs;
        /// The least that this scene's loudness can be, judged by the newest hop alone. It tells of
        /// an explosion at once.
        float onset_lufs;
        /// The deepest fall of the momentary loudness within the scene. Hiss has none.
        float modulation_db;
    };

    explicit SceneTracker(const Timing& timing);

    /// Takes the weighted mean square of the next hop.
    [[nodiscard]] Scene process(float power) noexcept;
    void reset() noexcept;

private:
    // Both oldest first, with a value for each hop.
    std::vector<float> powers_;
    std::vector<float> loudness_lufs_;
};

}  // namespace upmix
