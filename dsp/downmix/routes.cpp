#include "dsp/downmix/routes.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// In degrees. A subwoofer takes only the LFE channel, which is otherwise far from everything.
float separation(const Placement& source, const Placement& target) noexcept {
    constexpr float full_turn = 360;
    if (target.speaker == Speaker::lfe) {
        return source.speaker == Speaker::lfe ? 0 : std::numeric_limits<float>::infinity();
    }
    return angle_between_deg(source.direction(), target.direction()) +
           (source.speaker == Speaker::lfe ? full_turn : 0);
}

bool surrounds_listener(const Placement& place) noexcept {
    return place.zone() == Zone::surround || place.zone() == Zone::top;
}

float bs775_gain(const Placement& source, const Placement& target) noexcept {
    const bool to_front = surrounds_listener(source) && !surrounds_listener(target);
    const bool to_mono = source.azimuth_deg != 0 && target.speaker == Speaker::centre;
    return (to_front ? sqrt_half : 1) * (to_mono ? sqrt_half : 1);
}

}  // namespace

std::vector<std::vector<Route>> routes_between(const Layout& from, const Layout& to,
                                               DownmixMethod method) {
    std::vector<std::vector<Route>> routes(to.size());
    for (std::size_t source = 0; source < from.size(); ++source) {
        const Placement& place = from.channels[source];
        const auto away = [&](const Placement& target) { return separation(place, target); };
        const float nearest = away(std::ranges::min(to.channels, {}, away));
        const auto sharing = static_cast<float>(std::ranges::count(to.channels, nearest, away));
        for (std::size_t target = 0; target < to.size(); ++target) {
            if (away(to.channels[target]) == nearest) {
                const float gain =
                    method == DownmixMethod::passive ? bs775_gain(place, to.channels[target]) : 1;
                routes[target].push_back({source, gain / std::sqrt(sharing)});
            }
        }
    }
    for (std::size_t target = 0; target < to.size(); ++target) {
        std::ranges::stable_sort(routes[target], {}, [&](const Route& route) {
            return separation(from.channels[route.source], to.channels[target]);
        });
    }
    return routes;
}

std::vector<std::size_t> surround_channels(const Layout& layout) {
    std::vector<std::size_t> channels;
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        if (layout.channels[channel].zone() == Zone::surround) {
            channels.push_back(channel);
        }
    }
    return channels;
}

}  // namespace upmix
