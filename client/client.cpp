#include "client/client.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "bus/error.hpp"
#include "bus/upmixd.hpp"

namespace upmix {
namespace {

using bus::Message;

Message ask_daemon(Message& call) {
    try {
        return call.call();
    } catch (const bus::Error& error) {
        for (const auto& [kind, name] : bus::refusals) {
            if (error.name() == name) {
                throw InputError(kind, error.what());
            }
        }
        throw std::runtime_error(
            error.nobody_there()
                ? "upmixd is not running; start it with `upmix setup`, or run `upmixd`"
                : fmt::format("cannot talk to upmixd: {}", error.what()));
    }
}

Message ask_daemon(Message&& call) {
    return ask_daemon(call);
}

std::vector<ChannelLevel> label_levels(const std::vector<std::string>& labels,
                                       const std::vector<double>& levels) {
    std::vector<ChannelLevel> labelled;
    for (std::size_t i = 0; i < labels.size(); ++i) {
        labelled.push_back({labels[i], i < levels.size() ? levels[i] : silence_db});
    }
    return labelled;
}

void read_apps(Message& message, std::vector<AppStatus>& apps) {
    message.read_inside([&] {
        while (!message.at_end()) {
            message.read_dictionary([&, &app = apps.emplace_back()](const std::string& key) {
                for_each_field(app, [&](std::string_view name, auto& field) {
                    if (name == key) {
                        message.read(field);
                    }
                });
            });
        }
    });
}

}  // namespace

DaemonClient DaemonClient::connect() {
    try {
        return DaemonClient(true);
    } catch (const std::system_error&) {
        throw std::runtime_error(
            "cannot reach upmixd: there is no D-Bus session bus (see DBUS_SESSION_BUS_ADDRESS)");
    }
}

std::optional<DaemonClient> DaemonClient::find_running() {
    try {
        const DaemonClient client(false);
        return client.bus_.has_owner(bus::upmixd.name) ? std::optional(client) : std::nullopt;
    } catch (const std::system_error&) {
        return std::nullopt;
    }
}

Message DaemonClient::new_call(const char* method) const {
    return bus_.new_call(bus::upmixd, method, auto_start_);
}

Value DaemonClient::get(const std::string& key) const {
    Message reply = ask_daemon(new_call("Get").append(key));
    Value value;
    reply.read_inside([&] { value = reply.take_value().value_or(value); });
    return value;
}

Settings DaemonClient::settings() const {
    Message reply = ask_daemon(new_call("List"));
    Assignments values;
    reply.read_dictionary([&](const std::string& key) {
        if (const auto value = reply.take_value(); value && find_setting(key) != nullptr) {
            values.emplace_back(key, *value);
        }
    });
    Settings settings;
    apply_assignments(values, settings);
    return settings;
}

void DaemonClient::set(const Assignments& changes) const {
    Message call = new_call("Set");
    ask_daemon(call.append_dictionary([&] {
        for (const Assignment& change : changes) {
            call.append_entry(change.key(), change.value());
        }
    }));
}

void DaemonClient::unset(const std::vector<std::string>& keys) const {
    ask_daemon(new_call("Unset").append(keys));
}

std::vector<std::string> DaemonClient::presets() const {
    return ask_daemon(new_call("ListPresets")).take<std::vector<std::string>>();
}

void DaemonClient::load_preset(const std::string& name) const {
    ask_daemon(new_call("LoadPreset").append(name));
}

void DaemonClient::reload() const {
    ask_daemon(new_call("Reload"));
}

void DaemonClient::route_stream(std::uint32_t id, bool upmixed) const {
    ask_daemon(new_call("RouteStream").append(id).append(upmixed));
}

void DaemonClient::set_app_preset(const std::string& app, const std::string& preset) const {
    ask_daemon(new_call("SetAppPreset").append(app).append(preset));
}

void DaemonClient::set_head_pose(const HeadPose& pose) const {
    // A stream of poses must not start a daemon that the user has stopped.
    Message call = bus_.new_call(bus::upmixd, "SetHeadPose", false);
    for (const double degrees : {pose.yaw_deg, pose.pitch_deg, pose.roll_deg}) {
        call.append(degrees);
    }
    ask_daemon(call);
}

DaemonStatus DaemonClient::status() const {
    constexpr bus::Address properties{bus::upmixd.name, bus::upmixd.path,
                                      "org.freedesktop.DBus.Properties"};
    Message message =
        ask_daemon(bus_.new_call(properties, "GetAll", auto_start_).append(bus::upmixd.interface));
    DaemonStatus status;
    std::vector<std::string> input_labels;
    std::vector<std::string> output_labels;
    std::vector<double> input_db;
    std::vector<double> output_db;
    message.read_dictionary([&](const std::string& name) {
        const auto take = [&](std::string_view property, auto& field) {
            if (name == property) {
                message.read(field);
            }
        };
        take("Version", status.version);
        take("State", status.state);
        take("Target", status.target);
        take("Section", status.section);
        take("Headphones", status.headphones);
        take("Layout", status.layout);
        take("Codec", status.codec);
        take("Rate", status.rate);
        take("Quantum", status.quantum);
        take("LatencyFrames", status.latency_frames);
        take("LatencyMs", status.latency_ms);
        take("Upmixing", status.upmixing);
        take("RealTime", status.real_time);
        take("Overloaded", status.overloaded);
        take("Load", status.load);
        take("Overruns", status.overruns);
        take("LimiterReductionDb", status.limiter_reduction_db);
        take("VoiceLeadDb", status.voice_lead_db);
        take("InputChannels", input_labels);
        take("InputLevels", input_db);
        take("Channels", output_labels);
        take("OutputLevels", output_db);
        take("ConfigFile", status.config_file);
        take("ConfigError", status.config_error);
        take("OutputError", status.output_error);
        take("Fault", status.fault);
        if (name == "Apps") {
            read_apps(message, status.apps);
        }
    });
    if (status.section.empty()) {
        status.section = status.target;  // A daemon from before an upgrade still runs.
    }
    status.input_levels = label_levels(input_labels, input_db);
    status.output_levels = label_levels(output_labels, output_db);
    status.preset = to_text(get("preset"));
    status.bypass = get("bypass") == Value{true};
    status.plain = get("plain") == Value{true};
    return status;
}

std::vector<SpeakerLevels> DaemonClient::sound_field() const {
    Message reply = ask_daemon(new_call("GetSoundField"));
    std::vector<SpeakerLevels> field;
    reply.read_inside([&] {
        while (!reply.at_end()) {
            reply.read_inside([&, &speaker = field.emplace_back()] {
                reply.read(speaker.label);
                for (double* number :
                     {&speaker.azimuth_deg, &speaker.elevation_deg, &speaker.level_db,
                      &speaker.voice_db, &speaker.direct_db, &speaker.ambience_db}) {
                    reply.read(*number);
                }
            });
        }
    });
    return field;
}

ConfigPaths DaemonClient::config_paths() const {
    const std::string file = status().config_file;
    const ConfigPaths standard = ConfigPaths::standard();
    const bool is_standard = file.empty() || std::ranges::count(standard.files, file) > 0;
    return is_standard ? standard : ConfigPaths::named(file);
}

}  // namespace upmix
