#include "dsp/parameters.hpp"

#include <algorithm>

namespace upmix {

float source_gain_db(const Parameters& parameters) noexcept {
    constexpr float highest_voice_gain_db = 10;
    if (is_unmixed(parameters)) {
        return 0;
    }
    return parameters.voice.compensation_db -
           std::max(0.0F, parameters.voice.gain_db - highest_voice_gain_db);
}

float master_gain_db(const Parameters& parameters) noexcept {
    return source_gain_db(parameters) + parameters.output.gain_db;
}

float longest_lag_ms(const Parameters& parameters, const Layout& layout) noexcept {
    float longest = 0;
    for (const Placement& place : layout.channels) {
        longest = std::max(longest, parameters.speakers[index(place.speaker)].lag_ms);
    }
    return layout.binaural ? 0 : longest;
}

Parameters glided_towards(const Parameters& from, const Parameters& to) noexcept {
    Parameters glided = from;
    glided.voice.gain_db = to.voice.gain_db;
    glided.voice.lead_db = to.voice.lead_db;
    glided.voice.compensation_db = to.voice.compensation_db;
    glided.centre.gain_db = to.centre.gain_db;
    glided.centre.width = to.centre.width;
    glided.centre.impact = to.centre.impact;
    glided.centre.attenuation = to.centre.attenuation;
    glided.centre.diffuseness = to.centre.diffuseness;
    glided.centre.time_ms = to.centre.time_ms;
    glided.surround.gain_db = to.surround.gain_db;
    glided.surround.ambience = to.surround.ambience;
    glided.height = to.height;
    glided.bass.gain_db = to.bass.gain_db;
    glided.transients.gain_db = to.transients.gain_db;
    glided.output.gain_db = to.output.gain_db;
    glided.transaural = to.transaural;
    for (std::size_t speaker = 0; speaker < speaker_count; ++speaker) {
        glided.speakers[speaker].trim_db = to.speakers[speaker].trim_db;
    }
    // These stages exist only while they are on.
    if (from.mono_width > 0 && to.mono_width > 0) {
        glided.mono_width = to.mono_width;
    }
    if (from.dynamics.range_db > 0 && to.dynamics.range_db > 0) {
        glided.dynamics.range_db = to.dynamics.range_db;
    }
    if (from.headphones.pose && to.headphones.pose) {
        glided.headphones.pose = to.headphones.pose;
    }
    return glided;
}

bool needs_rebuild(const Parameters& from, const Parameters& to) noexcept {
    return glided_towards(from, to) != to;
}

}  // namespace upmix
