#include "daemon/bus/properties.hpp"

#include <algorithm>

namespace upmix::daemon {
namespace {

/// What comes in by a side sink counts for the speakers that it is meant for.
std::vector<double> input_levels(const Status& status, const Meters& meters) {
    std::vector<double> levels;
    const std::size_t side = status.input->size();
    for (std::size_t port = 0; port < side; ++port) {
        const bool has_side_input = status.side_inputs && port < side_input_channels;
        levels.push_back(std::max(meters.input_db(port), has_side_input
                                                             ? meters.input_db(side + port)
                                                             : Meters::silence_db));
    }
    return levels;
}

std::vector<double> output_levels(const Status& status, const Meters& meters) {
    std::vector<double> levels;
    levels.reserve(status.output_ports.size());
    for (const std::size_t port : status.output_ports) {
        levels.push_back(meters.output_db(port));
    }
    return levels;
}

/// Stereo that has a sink of its own is upmixed whatever the detector makes of a silent main input.
bool is_upmixing(const Status& status, const Meters& meters) {
    bool main_sounds = false;
    for (std::size_t port = 0; port < status.input->size(); ++port) {
        main_sounds = main_sounds || meters.input_db(port) > Meters::silence_db;
    }
    return meters.upmixing() || (status.side_inputs && !main_sounds);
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
    add("Layout", "s", signalled, [&] { return status.output->name; });
    add("Channels", "as", signalled, [&] { return positions_of(*status.output); });
    add("InputChannels", "as", signalled, [&] { return positions_of(*status.input); });
    add("Rate", "u", signalled, [&, count] { return count(status.sample_rate); });
    add("LatencyFrames", "u", signalled, [&, count] { return count(status.latency_frames); });
    add("LatencyMs", "d", signalled, [&] { return status.latency_ms(); });
    add("ConfigFile", "s", signalled, [&] { return control.config_file(); });
    add("ConfigError", "s", signalled, [&] { return control.config_error(); });
    add("OutputError", "s", signalled, [&] { return status.output_error; });
    add("Overloaded", "b", signalled, [&] { return status.overloaded; });
    add("Quantum", "u", polled, [&] { return meters.quantum(); });
    add("Upmixing", "b", polled, [&] { return is_upmixing(status, meters); });
    add("RealTime", "b", polled, [&] { return player.is_real_time(); });
    add("Load", "d", polled, [&] { return meters.load(); });
    add("Overruns", "t", polled, [&] { return meters.overruns(); });
    add("LimiterReductionDb", "d", polled, [&] { return meters.limiter_reduction_db(); });
    add("InputLevels", "ad", polled, [&] { return input_levels(status, meters); });
    add("OutputLevels", "ad", polled, [&] { return output_levels(status, meters); });
    return all;
}

}  // namespace upmix::daemon
