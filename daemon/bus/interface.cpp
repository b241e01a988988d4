#include "daemon/bus/interface.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>
#include <utility>

#include "bus/error.hpp"
#include "bus/upmixd.hpp"
#include "daemon/bus/levels.hpp"
#include "daemon/bus/properties.hpp"
#include "dsp/headphones/rotation.hpp"

namespace upmix::daemon {
namespace {

using bus::Message;

/// Building an engine takes milliseconds. Reading an HRTF file can take seconds, and is not
/// awaited.
constexpr std::chrono::milliseconds longest_confirmation{250};

/// Runs `action`, and gives an `InputError` its name on the bus.
void naming_refusals(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& refusal) {
        const auto* named = std::ranges::find(bus::refusals, refusal.kind(),
                                              [](const auto& entry) { return entry.first; });
        throw bus::Error(std::string(named->second), refusal.what());
    }
}

Assignments read_assignments(Message& call) {
    Assignments assignments;
    call.read_dictionary([&](const std::string& typed) {
        const std::string& key = setting_named(typed).key;
        const std::optional<Value> value = call.take_value();
        if (!value) {
            throw InputError(
                InputError::Kind::invalid_value,
                fmt::format("{}: a value is a boolean, a number or a string, not of type {}", key,
                            call.signature()));
        }
        assignments.emplace_back(key, *value);
    });
    return assignments;
}

void answer_get(const Control& control, Message& call, Message& reply) {
    reply.append_variant(setting_named(call.take<std::string>()).get(control.player().settings()));
}

void answer_list(const Control& control, Message& /*call*/, Message& reply) {
    reply.append_dictionary([&] {
        for (const Setting& setting : all_settings()) {
            reply.append_entry(setting.key, setting.get(control.player().settings()));
        }
    });
}

void answer_describe(const Control& /*control*/, Message& call, Message& reply) {
    const Setting& setting = setting_named(call.take<std::string>());
    reply.append_dictionary([&] {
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

void answer_sound_field(const Control& control, Message& /*call*/, Message& reply) {
    append_sound_field(control.player(), reply);
}

// The reply does not wait for the pose to be in force, as the next is due in milliseconds.
void answer_head_pose(Control& control, Message& call, Message& /*reply*/) {
    const auto yaw = call.take<double>();
    const auto pitch = call.take<double>();
    const auto roll = call.take<double>();
    if (!is_pose(yaw, pitch, roll)) {
        throw InputError(InputError::Kind::invalid_value, "each angle is from -360 to 360 degrees");
    }
    control.player().turn_head(
        {static_cast<float>(yaw), static_cast<float>(pitch), static_cast<float>(roll)});
}

void obey_route_stream(Control& control, Message& call, const Control::Done& done) {
    const auto stream = call.take<std::uint32_t>();
    control.player().route(stream, call.take<bool>());
    control.player().when_saved(done);
}

void obey_set_app_preset(Control& control, Message& call, const Control::Done& done) {
    const auto app = call.take<std::string>();
    control.set_app_preset(app, call.take<std::string>(), done);
}

void obey_set(Control& control, Message& call, const Control::Done& done) {
    control.set(read_assignments(call), done);
}

void obey_unset(Control& control, Message& call, const Control::Done& done) {
    control.unset(call.take<std::vector<std::string>>(), done);
}

void obey_load_preset(Control& control, Message& call, const Control::Done& done) {
    control.switch_preset({"preset", call.take<std::string>()}, done);
}

void obey_reload(Control& control, Message& /*call*/, const Control::Done& done) {
    control.reload(done);
}

void refuse_call(Message& call, const std::exception_ptr& failure) {
    try {
        naming_refusals([&] { std::rethrow_exception(failure); });
    } catch (const bus::Error& error) {
        call.refuse(error.name(), error.what());
    } catch (const std::exception& error) {
        call.refuse("org.freedesktop.DBus.Error.Failed", error.what());
    }
}

}  // namespace

BusInterface::BusInterface(pw::Loop& loop, const bus::Bus& bus, Control& control, pw::Handler sent)
    : bus_(bus),
      control_(control),
      sent_(std::make_shared<pw::Handler>(std::move(sent))),
      confirmation_deadline_(loop,
                             [this] {
                                 send_confirmations();
                                 (*sent_)();
                             }),
      settings_(control.player().settings()),
      status_(control.player().status()),
      config_file_(control.config_file()),
      config_error_(control.config_error()),
      object_(bus, bus::upmixd, methods(), {{"Changed", "a{sv}", "settings\0"}},
              properties_of(control)) {}

std::vector<bus::Method> BusInterface::methods() {
    const auto question = [this](auto answer) {
        return [this, answer](Message& call, Message reply) {
            naming_refusals([&] { answer(control_, call, reply); });
            reply.send();
        };
    };
    const auto command = [this](auto obey) {
        return [this, obey](Message& call, Message reply) {
            const Control::Done done =
                defer(call, std::move(reply), [this](Message ready) { confirm(std::move(ready)); });
            naming_refusals([&] { obey(control_, call, done); });
        };
    };
    const auto list_presets = [this](Message& call, Message reply) {
        const auto names = std::make_shared<std::vector<std::string>>();
        const Control::Done done =
            defer(call, std::move(reply), [names](Message ready) { ready.append(*names).send(); });
        control_.list_presets([names, done](const std::exception_ptr& failure, const auto& listed) {
            *names = listed;
            done(failure);
        });
    };
    return {
        {"Get", "s", "v", "key\0value\0", question(answer_get)},
        {"Set", "a{sv}", "", "settings\0", command(obey_set)},
        {"Unset", "as", "", "keys\0", command(obey_unset)},
        {"List", "", "a{sv}", "settings\0", question(answer_list)},
        {"Describe", "s", "a{sv}", "key\0description\0", question(answer_describe)},
        {"LoadPreset", "s", "", "name\0", command(obey_load_preset)},
        {"ListPresets", "", "as", "names\0", list_presets},
        {"GetSoundField", "", "a(sdddddd)", "speakers\0", question(answer_sound_field)},
        {"RouteStream", "ub", "", "id\0upmixed\0", command(obey_route_stream)},
        {"SetAppPreset", "ss", "", "app\0preset\0", command(obey_set_app_preset)},
        {"SetHeadPose", "ddd", "", "yaw\0pitch\0roll\0", question(answer_head_pose)},
        {"Reload", "", "", "", command(obey_reload)},
    };
}

Control::Done BusInterface::defer(Message& call, Message reply,
                                  std::function<void(Message)> succeed) {
    return [call = std::make_shared<Message>(call.shared()),
            reply = std::make_shared<Message>(std::move(reply)), succeed = std::move(succeed),
            weak_sent = std::weak_ptr(sent_)](const std::exception_ptr& failure) {
        const auto sent = weak_sent.lock();
        if (!sent) {
            return;  // The bus has gone, and the caller with it.
        }
        try {
            if (failure) {
                refuse_call(*call, failure);
            } else {
                succeed(std::move(*reply));
            }
        } catch (const std::system_error&) {
            // It is going. Whoever is told of the sending finds that out.
        }
        (*sent)();
    };
}

void BusInterface::confirm(Message reply) {
    if (!control_.player().building()) {
        reply.send();
        return;
    }
    if (confirmations_.empty()) {
        confirmation_deadline_.once(longest_confirmation);
    }
    confirmations_.push_back(std::move(reply));
}

void BusInterface::send_confirmations() noexcept {
    confirmation_deadline_.cancel();
    try {
        for (Message& reply : confirmations_) {
            reply.send();
        }
    } catch (const std::system_error&) {
        // The bus has gone, and the callers with it.
    }
    confirmations_.clear();
}

void BusInterface::announce() {
    if (!confirmations_.empty() && !control_.player().building()) {
        send_confirmations();
    }

    const Settings old_settings = std::exchange(settings_, control_.player().settings());
    if (settings_ != old_settings) {
        Message signal = bus_.new_signal(bus::upmixd, "Changed");
        signal.append_dictionary([&] {
            for (const Assignment& change : differences(old_settings, settings_)) {
                signal.append_entry(change.key(), change.value());
            }
        });
        signal.send();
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
    compare("Codec", old.encoded, status_.encoded);
    compare("Channels", old.output, status_.output);
    compare("InputChannels", old.input, status_.input);
    compare("Rate", old.sample_rate, status_.sample_rate);
    compare("LatencyFrames", old.latency_frames, status_.latency_frames);
    compare("LatencyMs", old.latency_ms(), status_.latency_ms());
    compare("OutputError", old.output_error, status_.output_error);
    compare("Fault", old.fault, status_.fault);
    compare("Overloaded", old.overloaded, status_.overloaded);
    compare("Apps", old.apps, status_.apps);
    compare("ConfigFile", std::exchange(config_file_, control_.config_file()),
            control_.config_file());
    compare("ConfigError", std::exchange(config_error_, control_.config_error()),
            control_.config_error());
    object_.announce(changed);
}

}  // namespace upmix::daemon
