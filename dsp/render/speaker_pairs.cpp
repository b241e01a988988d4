#include "dsp/render/speaker_pairs.hpp"

#include <algorithm>
#include <utility>

namespace upmix {

std::vector<SpeakerPair> surrounding_pairs(const Layout& layout) {
    std::vector<SpeakerPair> pairs;
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        const Placement& place = layout.channels[channel];
        if ((place.zone() == Zone::surround || place.zone() == Zone::top) &&
            place.azimuth_deg >= 0) {
            const auto mirror =
                std::ranges::min_element(layout.channels, {}, [&](const Placement& other) {
                    return angle_between_deg(other.direction(),
                                             {-place.azimuth_deg, place.elevation_deg});
                });
            pairs.push_back(
                {channel, static_cast<std::size_t>(mirror - layout.channels.begin()), place});
        }
    }
    std::ranges::sort(pairs, {}, [](const SpeakerPair& pair) {
        return std::pair(pair.place.zone(), pair.place.azimuth_deg);
    });
    return pairs;
}

}  // namespace upmix
