#include "daemon/bus/levels.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/plan.hpp"

namespace upmix::daemon {
namespace {

/// Calls `visit` with each input's layout and its first port.
void for_each_input(const Status& status, const auto& visit) {
    visit(*status.input, std::size_t{0});
    std::size_t first = status.input->size();
    for (const Layout* side : status.side_inputs) {
        visit(*side, first);
        first += side->size();
    }
    for (std::size_t slot = 0; slot < app_slot_count; ++slot) {
        if (const Layout* own = status.app_inputs[slot]) {
            visit(*own, first_channel_of_app(slot));
        }
    }
}

bool has_side_inputs(const Status& status) {
    return !status.side_inputs.empty() || status.app_inputs != decltype(status.app_inputs){};
}

/// The largest surround input that has sound. Failing that, stereo stands for all side inputs.
const Layout& sounding_input(const Status& status, const Meters& meters) {
    const Layout* found = nullptr;
    for_each_input(status, [&](const Layout& layout, std::size_t first) {
        for (std::size_t port = first; port < first + layout.size() && found == nullptr; ++port) {
            found =
                layout.size() > 2 && meters.input_db(port) > Meters::silence_db ? &layout : nullptr;
        }
    });
    return found != nullptr             ? *found
           : status.side_inputs.empty() ? *status.input
                                        : layout_named("2.0");
}

double power_db(float power) noexcept {
    return power > 0 ? std::max(10.0 * std::log10(power), Meters::silence_db) : Meters::silence_db;
}

}  // namespace

std::vector<double> input_levels(const Status& status, const Meters& meters) {
    std::vector<double> levels(status.input->size(), Meters::silence_db);
    for_each_input(status, [&](const Layout& layout, std::size_t first) {
        for (std::size_t port = 0; port < layout.size(); ++port) {
            if (const auto channel = status.input->channel_of(layout.channels[port].speaker)) {
                levels[*channel] = std::max(levels[*channel], meters.input_db(first + port));
            }
        }
    });
    return levels;
}

std::vector<double> output_levels(const Status& status, const Meters& meters) {
    std::vector<double> levels;
    levels.reserve(status.output_ports.size());
    for (const std::size_t port : status.output_ports) {
        // The meters fall slowly, and are cleared only when the graph stops, a moment later.
        levels.push_back(status.state == State::idle ? Meters::silence_db : meters.output_db(port));
    }
    return levels;
}

bool is_upmixing(const Status& status, const Meters& meters) {
    return meters.upmixing() ||
           (has_side_inputs(status) && sounding_input(status, meters).size() == 2);
}

void append_sound_field(const Player& player, bus::Message& reply) {
    const Status& status = player.status();
    const Meters& meters = player.meters();
    const PathPlan plan = PathPlan::choose(sounding_input(status, meters), *status.output,
                                           player.settings().parameters);
    const std::array<SpeakerSound, speaker_count> sounds = meters.field().read();
    const std::vector<double> peaks = output_levels(status, meters);

    reply.append_container('a', "(sdddddd)", [&] {
        for (std::size_t channel = 0; channel < plan.speakers->size(); ++channel) {
            const Placement& place = plan.speakers->channels[channel];
            const auto [voice, direct, ambience] = sounds[index(place.speaker)];
            const double level = plan.is_virtual || channel >= peaks.size()
                                     ? power_db(voice + direct + ambience)
                                     : peaks[channel];
            const std::array<double, 6> numbers{
                place.azimuth_deg, place.elevation_deg, level,
                power_db(voice),   power_db(direct),    power_db(ambience)};
            reply.append_container('r', "sdddddd", [&] {
                reply.append(info(place.speaker).label);
                for (const double number : numbers) {
                    reply.append(number);
                }
            });
        }
    });
}

}  // namespace upmix::daemon
