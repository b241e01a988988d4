#include "cli/control/client.hpp"

#include <fmt/core.h>
#include <systemd/sd-bus.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>
#include <string_view>
#include <utility>

namespace upmix::cli {
namespace {

constexpr const char* bus_name = "org.upmixd.Upmix1";  // Also the interface's.
constexpr const char* object_path = "/org/upmixd/Upmix1";
constexpr const char* not_running =
    "upmixd is not running; start it with `systemctl --user start upmixd`, or run `upmixd`";

int checked(int result) {
    if (result < 0) {
        throw std::runtime_error(fmt::format("cannot talk to upmixd: {}", std::strerror(-result)));
    }
    return result;
}

[[noreturn]] void throw_bus_error(const sd_bus_error& error) {
    using Kind = InputError::Kind;
    constexpr std::array<std::pair<std::string_view, Kind>, 4> refusals{{
        {"UnknownKey", Kind::unknown_key},
        {"InvalidValue", Kind::invalid_value},
        {"UnknownPreset", Kind::unknown_preset},
        {"InvalidConfig", Kind::file},
    }};
    const std::string message = error.message != nullptr ? error.message : error.name;
    for (const auto& [name, kind] : refusals) {
        if (error.name == fmt::format("{}.Error.{}", bus_name, name)) {
            throw InputError(kind, message);
        }
    }
    if (sd_bus_error_has_names(&error, SD_BUS_ERROR_SERVICE_UNKNOWN,
                               SD_BUS_ERROR_NAME_HAS_NO_OWNER) != 0) {
        throw std::runtime_error(not_running);
    }
    throw std::runtime_error("cannot talk to upmixd: " + message);
}

/// Null if there is no session bus.
std::shared_ptr<sd_bus> open_session_bus() {
    sd_bus* bus = nullptr;
    if (sd_bus_open_user(&bus) < 0) {
        return nullptr;
    }
    return {bus, sd_bus_flush_close_unref};
}

std::vector<ChannelLevel> label_levels(const std::vector<std::string>& labels,
                                       const std::vector<double>& levels) {
    std::vector<ChannelLevel> labelled;
    for (std::size_t i = 0; i < labels.size(); ++i) {
        labelled.push_back({labels[i], i < levels.size() ? levels[i] : silence_db});
    }
    return labelled;
}

}  // namespace

/// A method call that is being written, or its reply that is being read.
class DaemonClient::Message {
public:
    Message(sd_bus* bus, const char* interface, const char* method, bool auto_start) {
        sd_bus_message* call = nullptr;
        checked(
            sd_bus_message_new_method_call(bus, &call, bus_name, object_path, interface, method));
        message_.reset(call);
        checked(sd_bus_message_set_auto_start(call, auto_start ? 1 : 0));
    }

    template <typename... Arguments>
    Message& append(const char* signature, Arguments... arguments) {
        checked(sd_bus_message_append(message_.get(), signature, arguments...));
        return *this;
    }

    template <typename Items>
    Message& append_array(const char* signature, const Items& items) {
        checked(sd_bus_message_open_container(message_.get(), 'a', signature));
        for (const auto& item : items) {
            append_item(item);
        }
        checked(sd_bus_message_close_container(message_.get()));
        return *this;
    }

    /// Sends the call, and becomes the reply.
    Message& send() {
        sd_bus_error error{};
        const std::unique_ptr<sd_bus_error, void (*)(sd_bus_error*)> owner(&error,
                                                                           sd_bus_error_free);
        sd_bus_message* reply = nullptr;
        if (sd_bus_call(nullptr, message_.get(), 0, &error, &reply) < 0) {
            throw_bus_error(error);
        }
        message_.reset(reply);
        return *this;
    }

    void read(bool& flag) { flag = read_basic<int>('b') != 0; }
    void read(double& number) { number = read_basic<double>('d'); }
    void read(std::uint32_t& count) { count = read_basic<std::uint32_t>('u'); }
    void read(std::uint64_t& count) { count = read_basic<std::uint64_t>('t'); }
    void read(std::string& text) { text = read_basic<const char*>('s'); }

    void read(Value& value) {
        char type = 0;
        checked(sd_bus_message_peek_type(message_.get(), &type, nullptr));
        value = type == 'b' ? Value{false} : type == 'd' ? Value{0.0} : Value{std::string()};
        std::visit([this](auto& held) { read(held); }, value);
    }

    template <typename Item>
    void read(std::vector<Item>& items) {
        read_inside([&] {
            while (!at_end()) {
                read(items.emplace_back());
            }
        });
    }

    /// Enters the container that comes next, and leaves it whatever `reader` has left unread.
    void read_inside(const auto& reader) {
        checked(sd_bus_message_enter_container(message_.get(), 0, nullptr));
        reader();
        while (!at_end()) {
            checked(sd_bus_message_skip(message_.get(), nullptr));
        }
        checked(sd_bus_message_exit_container(message_.get()));
    }

    /// Reads `a{sv}`: `reader` gets each key, and may then read its value.
    void read_dictionary(const auto& reader) {
        read_inside([&] {
            while (!at_end()) {
                read_inside([&] {
                    std::string key;
                    read(key);
                    read_inside([&] { reader(key); });
                });
            }
        });
    }

private:
    void append_item(const std::string& text) { append("s", text.c_str()); }

    /// The daemon takes any value as text, and the text of a number is exact.
    void append_item(const Assignment& assignment) {
        append("{sv}", assignment.key().c_str(), "s", to_text(assignment.value()).c_str());
    }

    template <typename Basic>
    Basic read_basic(char type) {
        Basic value{};
        if (checked(sd_bus_message_read_basic(message_.get(), type, &value)) == 0) {
            checked(-EBADMSG);
        }
        return value;
    }

    bool at_end() { return checked(sd_bus_message_at_end(message_.get(), 0)) != 0; }

    std::unique_ptr<sd_bus_message, decltype(&sd_bus_message_unref)> message_{nullptr,
                                                                              sd_bus_message_unref};
};

DaemonClient DaemonClient::connect() {
    DaemonClient client;
    client.bus_ = open_session_bus();
    client.auto_start_ = true;
    if (client.bus_ == nullptr) {
        throw std::runtime_error(
            "cannot reach upmixd: there is no D-Bus session bus (see DBUS_SESSION_BUS_ADDRESS)");
    }
    return client;
}

DaemonClient DaemonClient::connect_to_running() {
    DaemonClient client = connect();
    client.auto_start_ = false;
    if (sd_bus_get_name_creds(client.bus_.get(), bus_name, 0, nullptr) < 0) {
        throw std::runtime_error(not_running);
    }
    return client;
}

std::optional<DaemonClient> DaemonClient::find_running() {
    try {
        return connect_to_running();
    } catch (const std::runtime_error&) {
        return std::nullopt;
    }
}

DaemonClient::Message DaemonClient::new_call(const char* method) const {
    return {bus_.get(), bus_name, method, auto_start_};
}

Value DaemonClient::get(const std::string& key) const {
    Message message = new_call("Get");
    Value value;
    message.append("s", key.c_str()).send().read_inside([&] { message.read(value); });
    return value;
}

Settings DaemonClient::settings() const {
    Message message = new_call("List");
    Assignments values;
    message.send().read_dictionary([&](const std::string& key) {
        if (find_setting(key) != nullptr) {
            Value value;
            message.read(value);
            values.emplace_back(key, value);
        }
    });
    Settings settings;
    apply_assignments(values, settings);
    return settings;
}

void DaemonClient::set(const Assignments& changes) const {
    new_call("Set").append_array("{sv}", changes).send();
}

void DaemonClient::unset(const std::vector<std::string>& keys) const {
    new_call("Unset").append_array("s", keys).send();
}

std::vector<std::string> DaemonClient::presets() const {
    std::vector<std::string> names;
    new_call("ListPresets").send().read(names);
    return names;
}

void DaemonClient::load_preset(const std::string& name) const {
    new_call("LoadPreset").append("s", name.c_str()).send();
}

void DaemonClient::reload() const {
    new_call("Reload").send();
}

DaemonStatus DaemonClient::status() const {
    Message message(bus_.get(), "org.freedesktop.DBus.Properties", "GetAll", auto_start_);
    DaemonStatus status;
    std::vector<std::string> input_labels;
    std::vector<std::string> output_labels;
    std::vector<double> input_db;
    std::vector<double> output_db;
    message.append("s", bus_name).send().read_dictionary([&](const std::string& name) {
        const auto take = [&](std::string_view property, auto& field) {
            if (name == property) {
                message.read(field);
            }
        };
        take("Version", status.version);
        take("State", status.state);
        take("Target", status.target);
        take("Layout", status.layout);
        take("Rate", status.rate);
        take("Quantum", status.quantum);
        take("LatencyFrames", status.latency_frames);
        take("LatencyMs", status.latency_ms);
        take("Upmixing", status.upmixing);
        take("Load", status.load);
        take("Overruns", status.overruns);
        take("LimiterReductionDb", status.limiter_reduction_db);
        take("InputChannels", input_labels);
        take("InputLevels", input_db);
        take("Channels", output_labels);
        take("OutputLevels", output_db);
        take("ConfigFile", status.config_file);
        take("ConfigError", status.config_error);
        take("OutputError", status.output_error);
    });
    status.input_levels = label_levels(input_labels, input_db);
    status.output_levels = label_levels(output_labels, output_db);
    status.preset = to_text(get("preset"));
    status.bypass = get("bypass") == Value{true};
    return status;
}

ConfigPaths DaemonClient::config_paths() const {
    const std::string file = status().config_file;
    const ConfigPaths standard = ConfigPaths::standard();
    const bool is_standard = file.empty() || std::ranges::count(standard.files, file) > 0;
    return is_standard ? standard : ConfigPaths::named(file);
}

}  // namespace upmix::cli
