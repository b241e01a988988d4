#include "daemon/bus/properties.hpp"

#include <type_traits>

#include "daemon/bus/levels.hpp"

namespace upmix::daemon {
namespace {

void append_app(const AppStatus& app, bus::Message& to) {
    to.append_dictionary([&] {
        for_each_field(app, [&]<typename Field>(const char* key, const Field& field) {
            if constexpr (std::is_same_v<Field, std::uint32_t>) {
                to.append_container('e', "sv", [&] {
                    to.append(key).append_container('v', "u", [&] { to.append(field); });
                });
            } else {
                to.append_entry(key, field);
            }
        });
    });
}

}  // namespace

std::vector<bus::Property> properties_of(const Control& control) {
    using enum bus::Property::Change;
    const Player& player = control.player();
    const Status& status = player.status();
    const Meters& meters = player.meters();

    std::vector<bus::Property> all;
    const auto add = [&all](const char* name, const char* type, auto change, auto read) {
        all.push_back({name, type, change, [read](bus::Message& to) { to.append(read()); }});
    };
    const auto count = [](auto number) { return static_cast<std::uint32_t>(number); };
    add("Version", "s", never, [] { return UPMIX_VERSION; });
    add("State", "s", signalled, [&] { return name(status.state); });
    add("Target", "s", signalled, [&] { return status.target; });
    add("Section", "s", signalled,
        [&] { return status.target.empty() ? std::string() : status.traits.section; });
    add("Headphones", "b", signalled,
        [&] { return !status.target.empty() && status.traits.headphones; });
    add("Layout", "s", signalled, [&] { return status.output->name; });
    add("Codec", "s", signalled, [&] { return status.codec(); });
    add("Channels", "as", signalled, [&] { return positions_of(*status.output); });
    add("InputChannels", "as", signalled, [&] { return positions_of(*status.input); });
    add("Rate", "u", signalled, [&, count] { return count(status.sample_rate); });
    add("LatencyFrames", "u", signalled, [&, count] { return count(status.latency_frames); });
    add("LatencyMs", "d", signalled, [&] { return status.latency_ms(); });
    add("ConfigFile", "s", signalled, [&] { return control.config_file(); });
    add("ConfigError", "s", signalled, [&] { return control.config_error(); });
    add("OutputError", "s", signalled, [&] { return status.output_error; });
    add("Fault", "s", signalled, [&] { return status.fault; });
    add("Overloaded", "b", signalled, [&] { return status.overloaded; });
    all.push_back({"Apps", "aa{sv}", signalled, [&](bus::Message& to) {
                       to.append_container('a', "a{sv}", [&] {
                           for (const AppStatus& app : status.apps) {
                               append_app(app, to);
                           }
                       });
                   }});
    add("Quantum", "u", polled, [&] { return meters.quantum(); });
    add("Upmixing", "b", polled, [&] { return is_upmixing(status, meters); });
    add("RealTime", "b", polled, [&] { return player.is_real_time(); });
    add("Load", "d", polled, [&] { return meters.load(); });
    add("Overruns", "t", polled, [&] { return meters.overruns(); });
    add("LimiterReductionDb", "d", polled, [&] { return meters.limiter_reduction_db(); });
    add("VoiceLeadDb", "d", polled, [&] { return meters.ducking_db(); });
    add("InputLevels", "ad", polled, [&] { return input_levels(status, meters); });
    add("OutputLevels", "ad", polled, [&] { return output_levels(status, meters); });
    return all;
}

}  // namespace upmix::daemon
