#include "daemon/bus/interface.hpp"

#include <system_error>
#include <utility>

#include "base/text.hpp"
#include "config/presets.hpp"
#include "daemon/bus/message.hpp"

namespace upmix::daemon {
namespace {

constexpr const char* object_path = "/org/upmixd/Upmix1";

const char* error_name(InputError::Kind kind) noexcept {
    switch (kind) {
        case InputError::Kind::unknown_key:
            return "org.upmixd.Upmix1.Error.UnknownKey";
        case InputError::Kind::invalid_value:
            return "org.upmixd.Upmix1.Error.InvalidValue";
        case InputError::Kind::unknown_preset:
            return "org.upmixd.Upmix1.Error.UnknownPreset";
        case InputError::Kind::file:
            break;
    }
    return "org.upmixd.Upmix1.Error.InvalidConfig";
}

/// Runs `action` in a C callback, and turns what it throws into the caller's error.
template <typename Action>
int answer(sd_bus_error* error, const Action& action) noexcept {
    try {
        action();
        return 1;
    } catch (const InputError& refusal) {
        return sd_bus_error_set(error, error_name(refusal.kind()),
                                replace_invalid_utf8(refusal.what()).c_str());
    } catch (const std::exception& failure) {
        return sd_bus_error_set(error, SD_BUS_ERROR_FAILED,
                                replace_invalid_utf8(failure.what()).c_str());
    }
}

template <void (*Serve)(Control&, Message, Message)>
int method(sd_bus_message* call, void* control, sd_bus_error* error) noexcept {
    return answer(error, [&] {
        sd_bus_message* reply = nullptr;
        check_bus(sd_bus_message_new_method_return(call, &reply));
        const OwnedMessage owner(reply);
        Serve(*static_cast<Control*>(control), Message(call), Message(reply));
        check_bus(sd_bus_send(nullptr, reply, nullptr));
    });
}

template <auto Read>
int property(sd_bus* /*bus*/, const char* /*path*/, const char* /*interface*/, const char* /*name*/,
             sd_bus_message* reply, void* control, sd_bus_error* error) noexcept {
    return answer(error, [&] { Message(reply).append(Read(*static_cast<Control*>(control))); });
}

namespace methods {

void get(Control& control, Message call, Message reply) {
    reply.append_variant(setting_named(call.read_text()).get(control.player().settings()));
}

void set(Control& control, Message call, Message /*reply*/) {
    const Assignments changes = call.read_assignments();
    control.change([&](Configuration& configuration) { configuration.set(changes); });
}

void unset(Control& control, Message call, Message /*reply*/) {
    const std::vector<std::string> keys = call.read_texts();
    control.change([&](Configuration& configuration) { configuration.unset(keys); });
}

void list(Control& control, Message /*call*/, Message reply) {
    reply.append_container('a', "{sv}", [&] {
        for (const Setting& setting : all_settings()) {
            reply.append_entry(setting.key, setting.get(control.player().settings()));
        }
    });
}

void describe(Control& /*control*/, Message call, Message reply) {
    const Setting& setting = setting_named(call.read_text());
    reply.append_container('a', "{sv}", [&] {
        reply.append_entry("help", setting.help);
        reply.append_entry("default", setting.default_value());
        if (setting.type == SettingType::number) {
            reply.append_entry("unit", std::string(setting.unit));
            reply.append_entry("minimum", setting.min);
            reply.append_entry("maximum", setting.max);
        } else if (setting.type == SettingType::choice) {
            reply.append_list_entry("choices", setting.choices);
        }
    });
}

void load_preset(Control& control, Message call, Message /*reply*/) {
    const std::string preset = call.read_text();
    control.change([&](Configuration& configuration) { configuration.switch_preset(preset); });
}

void list_presets(Control& control, Message /*call*/, Message reply) {
    reply.append(preset_names(control.paths()));
}

void reload(Control& control, Message /*call*/, Message /*reply*/) {
    if (!control.reload()) {
        throw InputError(InputError::Kind::file, control.config_error());
    }
}

}  // namespace methods

namespace properties {

const Status& status(const Control& control) {
    return control.player().status();
}

const Meters& meters(const Control& control) {
    return control.player().meters();
}

constexpr auto version = [](const Control&) { return std::string_view(UPMIX_VERSION); };
constexpr auto state = [](const Control& c) { return name(status(c).state); };
constexpr auto target = [](const Control& c) { return status(c).target; };
constexpr auto layout = [](const Control& c) { return status(c).output->name; };
constexpr auto channels = [](const Control& c) { return positions_of(*status(c).output); };
constexpr auto input_channels = [](const Control& c) { return positions_of(*status(c).input); };
constexpr auto rate = [](const Control& c) {
    return static_cast<std::uint32_t>(status(c).sample_rate);
};
constexpr auto latency_frames = [](const Control& c) {
    return static_cast<std::uint32_t>(status(c).latency_frames);
};
constexpr auto latency_ms = [](const Control& c) { return status(c).latency_ms(); };
constexpr auto config_file = [](const Control& c) { return c.config_file(); };
constexpr auto config_error = [](const Control& c) { return c.config_error(); };
constexpr auto output_error = [](const Control& c) { return status(c).output_error; };
constexpr auto quantum = [](const Control& c) { return meters(c).quantum(); };
constexpr auto upmixing = [](const Control& c) { return meters(c).upmixing(); };
constexpr auto load = [](const Control& c) { return meters(c).load(); };
constexpr auto overruns = [](const Control& c) { return meters(c).overruns(); };
constexpr auto limiter = [](const Control& c) { return meters(c).limiter_reduction_db(); };
constexpr auto input_levels = [](const Control& c) {
    std::vector<double> levels;
    for (std::size_t port = 0; port < status(c).input->size(); ++port) {
        levels.push_back(meters(c).input_db(port));
    }
    return levels;
};
constexpr auto output_levels = [](const Control& c) {
    std::vector<double> levels;
    for (const std::size_t port : status(c).output_ports) {
        levels.push_back(meters(c).output_db(port));
    }
    return levels;
};

}  // namespace properties

constexpr std::uint64_t anyone = SD_BUS_VTABLE_UNPRIVILEGED;
constexpr std::uint64_t signalled = SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE;
constexpr std::uint64_t polled = 0;

const sd_bus_vtable members[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_METHOD_WITH_NAMES("Get", "s", SD_BUS_PARAM(key), "v", SD_BUS_PARAM(value),
                             method<methods::get>, anyone),
    SD_BUS_METHOD_WITH_NAMES("Set", "a{sv}", SD_BUS_PARAM(settings), "", , method<methods::set>,
                             anyone),
    SD_BUS_METHOD_WITH_NAMES("Unset", "as", SD_BUS_PARAM(keys), "", , method<methods::unset>,
                             anyone),
    SD_BUS_METHOD_WITH_NAMES("List", "", , "a{sv}", SD_BUS_PARAM(settings), method<methods::list>,
                             anyone),
    SD_BUS_METHOD_WITH_NAMES("Describe", "s", SD_BUS_PARAM(key), "a{sv}", SD_BUS_PARAM(description),
                             method<methods::describe>, anyone),
    SD_BUS_METHOD_WITH_NAMES("LoadPreset", "s", SD_BUS_PARAM(name), "", ,
                             method<methods::load_preset>, anyone),
    SD_BUS_METHOD_WITH_NAMES("ListPresets", "", , "as", SD_BUS_PARAM(names),
                             method<methods::list_presets>, anyone),
    SD_BUS_METHOD("Reload", "", "", method<methods::reload>, anyone),
    SD_BUS_SIGNAL_WITH_NAMES("Changed", "a{sv}", SD_BUS_PARAM(settings), 0),
    SD_BUS_PROPERTY("Version", "s", property<properties::version>, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("State", "s", property<properties::state>, 0, signalled),
    SD_BUS_PROPERTY("Target", "s", property<properties::target>, 0, signalled),
    SD_BUS_PROPERTY("Layout", "s", property<properties::layout>, 0, signalled),
    SD_BUS_PROPERTY("Channels", "as", property<properties::channels>, 0, signalled),
    SD_BUS_PROPERTY("InputChannels", "as", property<properties::input_channels>, 0, signalled),
    SD_BUS_PROPERTY("Rate", "u", property<properties::rate>, 0, signalled),
    SD_BUS_PROPERTY("LatencyFrames", "u", property<properties::latency_frames>, 0, signalled),
    SD_BUS_PROPERTY("LatencyMs", "d", property<properties::latency_ms>, 0, signalled),
    SD_BUS_PROPERTY("ConfigFile", "s", property<properties::config_file>, 0, signalled),
    SD_BUS_PROPERTY("ConfigError", "s", property<properties::config_error>, 0, signalled),
    SD_BUS_PROPERTY("OutputError", "s", property<properties::output_error>, 0, signalled),
    SD_BUS_PROPERTY("Quantum", "u", property<properties::quantum>, 0, polled),
    SD_BUS_PROPERTY("Upmixing", "b", property<properties::upmixing>, 0, polled),
    SD_BUS_PROPERTY("Load", "d", property<properties::load>, 0, polled),
    SD_BUS_PROPERTY("Overruns", "t", property<properties::overruns>, 0, polled),
    SD_BUS_PROPERTY("LimiterReductionDb", "d", property<properties::limiter>, 0, polled),
    SD_BUS_PROPERTY("InputLevels", "ad", property<properties::input_levels>, 0, polled),
    SD_BUS_PROPERTY("OutputLevels", "ad", property<properties::output_levels>, 0, polled),
    SD_BUS_VTABLE_END,
};

}  // namespace

BusInterface::BusInterface(sd_bus* bus, Control& control)
    : bus_(bus),
      control_(control),
      settings_(control.player().settings()),
      status_(control.player().status()),
      config_file_(control.config_file()),
      config_error_(control.config_error()) {
    check_bus(sd_bus_add_object_vtable(bus, nullptr, object_path, bus_name, members, &control));
}

void BusInterface::announce() {
    const Settings old_settings = std::exchange(settings_, control_.player().settings());
    if (settings_ != old_settings) {
        sd_bus_message* signal = nullptr;
        check_bus(sd_bus_message_new_signal(bus_, &signal, object_path, bus_name, "Changed"));
        const OwnedMessage owner(signal);
        Message(signal).append(differences(old_settings, settings_));
        check_bus(sd_bus_send(bus_, signal, nullptr));
    }

    const Status old = std::exchange(status_, control_.player().status());
    std::vector<const char*> changed;
    const auto compare = [&](const char* name, const auto& before, const auto& now) {
        if (before != now) {
            changed.push_back(name);
        }
    };
    compare("State", old.state, status_.state);
    compare("Target", old.target, status_.target);
    compare("Layout", old.output, status_.output);
    compare("Channels", old.output, status_.output);
    compare("InputChannels", old.input, status_.input);
    compare("Rate", old.sample_rate, status_.sample_rate);
    compare("LatencyFrames", old.latency_frames, status_.latency_frames);
    compare("LatencyMs", old.latency_ms(), status_.latency_ms());
    compare("OutputError", old.output_error, status_.output_error);
    compare("ConfigFile", std::exchange(config_file_, control_.config_file()),
            control_.config_file());
    compare("ConfigError", std::exchange(config_error_, control_.config_error()),
            control_.config_error());
    if (!changed.empty()) {
        changed.push_back(nullptr);
        check_bus(sd_bus_emit_properties_changed_strv(bus_, object_path, bus_name,
                                                      const_cast<char**>(changed.data())));
    }
}

}  // namespace upmix::daemon
