#include "gui/model/daemon_link.hpp"

#include <unistd.h>

#include <array>
#include <stdexcept>
#include <utility>

#include "bus/upmixd.hpp"
#include "client/saving.hpp"
#include "client/user_service.hpp"
#include "config/configuration.hpp"
#include "config/last_good.hpp"
#include "config/presets.hpp"
#include "gui/model/command.hpp"

namespace upmix::gui {
namespace {

/// A slider at rest for this long is saved.
constexpr std::chrono::milliseconds save_delay{400};
/// A daemon that is back within this time was only restarted.
constexpr std::chrono::milliseconds restart_grace{1500};

Settings preset_settings(const std::string& preset, const ConfigPaths& paths) {
    Settings settings;
    apply_assignments(load_preset(preset, paths), settings);
    settings.preset = preset;
    return settings;
}

Settings baseline_of(const std::string& preset, const ConfigPaths& paths) {
    try {
        return preset_settings(preset, paths);
    } catch (const InputError&) {
        return {};  // Its file has gone since the daemon read it.
    }
}

/// The files as a daemon would take them at its start.
Configuration read_configuration(const ConfigPaths& paths) {
    Configuration configuration(paths, {});
    try {
        configuration.reload();
    } catch (const InputError&) {
        configuration.adopt(read_last_good(paths).value_or(StoredSettings{}));
    }
    return configuration;
}

DaemonState read_state(const DaemonClient& daemon) {
    const ConfigPaths paths = daemon.config_paths();
    DaemonState state;
    state.settings = daemon.settings();
    state.baseline = baseline_of(state.settings.preset, paths);
    state.status = daemon.status();
    state.presets = daemon.presets();
    state.speakers = daemon.sound_field();
    state.has_config_file = !paths.find_file().empty();
    state.device_has_layout =
        read_configuration(paths).file().sets_for_device("output.layout", state.status.section);
    return state;
}

DaemonState read_saved_state() {
    const ConfigPaths paths = ConfigPaths::standard();
    DaemonState state;
    state.settings = read_configuration(paths).resolve();
    state.baseline = baseline_of(state.settings.preset, paths);
    state.presets = preset_names(paths);
    state.has_config_file = !paths.find_file().empty();
    return state;
}

void spawn_daemon() {
    std::string path = program_path("upmixd");
    std::array<char*, 2> words{path.data(), nullptr};
    g_autoptr(GError) error = nullptr;
    // In a session of its own, it outlives the window's terminal.
    if (g_spawn_async(
            nullptr, words.data(), nullptr, G_SPAWN_SEARCH_PATH, [](gpointer) { setsid(); },
            nullptr, nullptr, &error) == FALSE) {
        throw std::runtime_error(error->message);
    }
}

}  // namespace

DaemonLink::DaemonLink(Report report)
    : report_(std::move(report)),
      save_soon_([this] { edit([this] { keeper_.save(); }); }),
      give_up_([this] { go_without(); }),
      ask_again_([this] { refresh(); }) {
    const auto appeared = [](GDBusConnection* bus, const char*, const char*, gpointer self) {
        static_cast<DaemonLink*>(self)->attach(bus);
    };
    const auto vanished = [](GDBusConnection*, const char*, gpointer self) {
        auto& link = *static_cast<DaemonLink*>(self);
        link.on_the_bus_ = false;
        link.give_up_.start(link.running_.has_value() ? restart_grace : std::chrono::seconds{0});
    };
    name_watch_ =
        g_bus_watch_name(G_BUS_TYPE_SESSION, bus::upmixd.name, G_BUS_NAME_WATCHER_FLAGS_NONE,
                         appeared, vanished, this, nullptr);
}

DaemonLink::~DaemonLink() {
    g_bus_unwatch_name(name_watch_);
    if (bus_) {
        g_dbus_connection_signal_unsubscribe(bus_.get(), subscription_);
    }
    compare(false);
    worker_.post([this] {
        try {
            keeper_.save();
        } catch (const std::exception& error) {
            g_printerr("upmix-gui: %s\n", printable(error.what()).c_str());
        }
    });
}

void DaemonLink::attach(GDBusConnection* bus) {
    if (!bus_) {
        bus_.reset(G_DBUS_CONNECTION(g_object_ref(bus)));
        const auto changed = [](GDBusConnection*, const char*, const char*, const char*,
                                const char*, GVariant*,
                                gpointer self) { static_cast<DaemonLink*>(self)->refresh(); };
        subscription_ = g_dbus_connection_signal_subscribe(
            bus, bus::upmixd.name, nullptr, nullptr, bus::upmixd.path, nullptr,
            G_DBUS_SIGNAL_FLAGS_NONE, changed, this, nullptr);
    }
    on_the_bus_ = true;
    give_up_.stop();
    refresh();
}

void DaemonLink::go_without() {
    worker_.post([this] {
        call_in_main_loop([state = read_saved_state(), this] {
            state_ = state;
            running_ = false;
            comparing_ = false;
            publish();
        });
    });
}

void DaemonLink::observe(std::function<void(const DaemonState&)> observer) {
    const bool was_publishing = std::exchange(publishing_, true);
    observer(state_);
    publishing_ = was_publishing;
    observers_.push_back(std::move(observer));
}

void DaemonLink::keep(const std::string& key, const Value& value, Scope scope) {
    if (!publishing_) {
        compare(false);
        edit([=, this] { keeper_.change({key, value}, scope); });
        save_soon_.start(save_delay);
    }
}

void DaemonLink::reset(const std::vector<std::string>& keys) {
    compare(false);
    edit([keys, this] { keeper_.reset(keys); });
}

void DaemonLink::save_preset(const std::string& name) {
    compare(false);
    edit([name, this] { save_as_preset(keeper_.daemon(), name); });
}

void DaemonLink::set_app_preset(const std::string& app, const std::string& preset) {
    edit([app, preset, this] { keeper_.daemon().set_app_preset(app, preset); });
}

void DaemonLink::compare(bool comparing) {
    if (comparing == std::exchange(comparing_, comparing)) {
        return;
    }
    edit([comparing, this] {
        const DaemonClient& daemon = keeper_.daemon();
        if (comparing) {
            keeper_.save();  // Later, that would take `plain` back to the file's.
        } else {
            daemon.unset({"plain"});
        }
        if (daemon.get("plain") != Value{comparing}) {
            daemon.set({{"plain", comparing}});
        }
    });
}

void DaemonLink::start_daemon() {
    edit([] {
        if (const std::optional<UserService> service = UserService::find()) {
            service->start();
        } else {
            spawn_daemon();
        }
    });
}

void DaemonLink::when_current(std::function<void()> action) {
    waiting_.push_back(std::move(action));
    refresh();
}

void DaemonLink::fetch_preset(const std::string& name, std::function<void(const Settings&)> take) {
    edit([name, take = std::move(take), running = running_.value_or(false), this] {
        const ConfigPaths paths =
            running ? keeper_.daemon().config_paths() : ConfigPaths::standard();
        call_in_main_loop([take, settings = preset_settings(name, paths)] { take(settings); });
    });
}

void DaemonLink::fetch_sound_field(std::function<void(std::vector<SpeakerLevels>)> take) {
    worker_.post([take = std::move(take), this] {
        std::vector<SpeakerLevels> field;
        try {
            field = keeper_.daemon().sound_field();
        } catch (const std::exception&) {
            field.clear();
        }
        call_in_main_loop([take, field] { take(field); });
    });
}

void DaemonLink::fetch_voice_lead(std::function<void(double)> take) {
    worker_.post([take = std::move(take), this] {
        double lowered_db = 0;
        try {
            lowered_db = keeper_.daemon().status().voice_lead_db;
        } catch (const std::exception&) {
            lowered_db = 0;
        }
        call_in_main_loop([take, lowered_db] { take(lowered_db); });
    });
}

void DaemonLink::edit(std::function<void()> job) {
    worker_.post([job = std::move(job), this] {
        try {
            job();
        } catch (const std::exception& error) {
            call_in_main_loop([cause = printable(error.what()), this] { report_(cause); });
        }
    });
    refresh();  // It also takes a control back if its change was refused.
}

void DaemonLink::refresh() {
    outdated_ = std::exchange(refreshing_, true);
    if (outdated_) {
        return;
    }
    worker_.post([this] {
        std::optional<DaemonState> state;
        try {
            state = read_state(keeper_.daemon());
        } catch (const std::exception&) {
            state.reset();  // The watch on its name tells whether it has gone.
        }
        call_in_main_loop([state = std::move(state), this] {
            refreshing_ = false;
            if (outdated_) {
                refresh();
            } else if (state) {
                state_ = *state;
                state_.settings.parameters.plain &= !comparing_;
                state_.comparing = comparing_;
                running_ = true;
                publish();
                for (const auto& action : std::exchange(waiting_, {})) {
                    action();
                }
            } else if (on_the_bus_) {
                go_without();  // It hangs.
                ask_again_.start(restart_grace);
            }
        });
    });
}

void DaemonLink::publish() {
    publishing_ = true;
    for (const auto& observer : observers_) {
        observer(state_);
    }
    publishing_ = false;
}

}  // namespace upmix::gui
