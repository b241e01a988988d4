#include "daemon/desktop/speaker_set.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "dsp/core/units.hpp"

namespace upmix::daemon {
namespace {

/// A port that no layout plays to. It keeps a device running that has no speaker to play.
constexpr const char* silent_port = "TC";

struct Plug {
    const SetDevice* device;
    std::string position;

    bool operator==(const Plug&) const = default;
};
using Plugs = std::map<Speaker, Plug>;

std::string key_of(Speaker speaker, const char* setting) {
    return fmt::format("speakers.{}.{}", lower_case(info(speaker).label), setting);
}

Plugs own_speakers(const Settings& settings, const SetDevice& main) {
    const Wiring wiring = plan_wiring(nullptr, settings.channel_map, main.ports);
    Plugs plugs;
    for (std::size_t channel = 0; channel < wiring.layout->size(); ++channel) {
        if (const std::size_t port = wiring.channel_ports[channel]; port < main.ports.size()) {
            plugs[wiring.layout->channels[channel].speaker] = {&main, main.ports[port]};
        }
    }
    return plugs;
}

/// Gives `speakers` the ports that they name, and the rest the other `free` ports in turn. Where
/// there are too few, they share them.
void plug_in(std::vector<Speaker> speakers, const SetDevice& device, const Positions& free,
             const Settings& settings, Plugs& plugs, std::string& problem) {
    Positions unnamed = free;
    std::erase_if(speakers, [&](Speaker speaker) {
        const std::string& wanted = settings.speaker_devices[index(speaker)].port;
        const auto port = std::ranges::find(free, lower_case(wanted), lower_case);
        if (!wanted.empty() && port != free.end()) {
            plugs[speaker] = {&device, *port};
            std::erase(unnamed, *port);
        } else if (!wanted.empty()) {
            problem = fmt::format("{} is {}, but on {} it must be {}", key_of(speaker, "port"),
                                  cite(wanted), device.sink, one_of(free));
        }
        return !wanted.empty();
    });
    const Positions& ports = unnamed.empty() ? free : unnamed;
    for (std::size_t turn = 0; turn < speakers.size(); ++turn) {
        plugs[speakers[turn]] = {&device, ports[turn % ports.size()]};
    }
}

Plugs plug_all(const Settings& settings, const SetDevice& main, const NamedDevices& named,
               std::string& problem) {
    Plugs plugs = own_speakers(settings, main);
    std::map<const SetDevice*, std::vector<Speaker>> others;
    std::vector<Speaker> on_main;
    for (const SpeakerInfo& one : all_speakers()) {
        const SetDevice* device = named[index(one.speaker)];
        if (device == &main && !plugs.contains(one.speaker)) {
            on_main.push_back(one.speaker);
        } else if (device != nullptr && device != &main && device->ready) {
            others[device].push_back(one.speaker);
        }
    }
    for (const auto& [device, speakers] : others) {
        plug_in(speakers, *device, device->ports, settings, plugs, problem);
    }
    // When the rear pair's device is made the default, it plays the front, and has no port left.
    Positions free = main.ports;
    for (const auto& [speaker, plug] : plugs) {
        if (plug.device == &main) {
            std::erase(free, plug.position);
        }
    }
    if (!free.empty()) {
        plug_in(on_main, main, free, settings, plugs, problem);
    }
    return plugs;
}

/// Why a speaker that has a device does not play, or empty.
std::string left_out(const Settings& settings, const Wiring& wiring, const NamedDevices& named) {
    for (const SpeakerInfo& one : all_speakers()) {
        const auto port = std::ranges::find(wiring.ports, one.label);
        if (named[index(one.speaker)] != nullptr && port != wiring.ports.end() &&
            std::ranges::count(wiring.channel_ports, port - wiring.ports.begin()) == 0) {
            return fmt::format(
                "{} is set, but {}", key_of(one.speaker, "device"),
                settings.output_layout == nullptr
                    ? "no layout has that speaker and only others that have a device"
                    : fmt::format("the layout {} lacks that speaker; set output.layout to auto",
                                  wiring.layout->name));
        }
    }
    return {};
}

}  // namespace

SpeakerSet plan_speaker_set(const Settings& settings, const SetDevice& main,
                            const NamedDevices& named) {
    SpeakerSet set;
    std::string problem;
    const Plugs plugs = plug_all(settings, main, named, problem);
    Positions ports;
    set.soonest_ms = HUGE_VALF;
    for (const auto& [speaker, plug] : plugs) {
        ports.emplace_back(info(speaker).label);
        set.sockets.push_back({ports.back(), plug.device->sink, plug.position});
        set.soonest_ms = std::min(set.soonest_ms, plug.device->latency_ms);
    }
    for (const auto& [speaker, plug] : plugs) {
        // Rounded, or a change of quantum that all devices share would build a new engine.
        set.later_ms[index(speaker)] =
            std::round(10 * (plug.device->latency_ms - set.soonest_ms)) / 10;
    }

    // While a device is away, the layout that was asked for may not fit.
    set.wiring = plan_wiring(settings.output_layout, {}, ports);
    if (set.wiring.ports != ports) {
        set.wiring = plan_wiring(nullptr, {}, ports);
    }
    set.wiring.problem = problem.empty() ? left_out(settings, set.wiring, named) : problem;

    const auto keep_running = [&set](const SetDevice* device) {
        if (device != nullptr &&
            std::ranges::count(set.sockets, device->sink, &pw::Socket::device) == 0) {
            set.sockets.push_back({silent_port, device->sink, device->ports.front()});
        }
    };
    keep_running(&main);
    std::ranges::for_each(named, keep_running);
    if (set.sockets.back().port == silent_port) {
        set.wiring.ports.emplace_back(silent_port);
    }
    return set;
}

Parameters SpeakerSet::applied_to(Parameters parameters) const {
    for (const pw::Socket& socket : sockets) {
        if (const SpeakerInfo* one = find_speaker(socket.port)) {
            // Speakers that share a port are mixed as ITU-R BS.775 mixes a mono surround.
            const auto sharing = std::ranges::count_if(sockets, [&](const pw::Socket& other) {
                return other.device == socket.device && other.position == socket.position;
            });
            SpeakerParameters& speaker = parameters.speakers[index(one->speaker)];
            speaker.trim_db -= gain_to_db(std::sqrt(static_cast<float>(sharing)));
            speaker.lag_ms += later_ms[index(one->speaker)];
        }
    }
    return parameters;
}

}  // namespace upmix::daemon
