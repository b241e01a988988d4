#pragma once

#include <gio/gio.h>

#include <functional>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "gui/glib/object.hpp"
#include "gui/glib/timer.hpp"
#include "gui/glib/worker.hpp"
#include "gui/model/change_keeper.hpp"

namespace upmix::gui {

/// What the daemon last said.
struct DaemonState {
    Settings settings;
    Settings baseline;  ///< The defaults under the preset, to which a reset leads.
    DaemonStatus status;
    std::vector<std::string> presets;
    std::vector<SpeakerLevels> speakers;  ///< For their places. The levels are stale.
    bool has_config_file = false;
    /// The file names a layout for this very device, so it is not offered another.
    bool device_has_layout = false;
    bool comparing = false;  ///< `settings` are still those to which it returns.
};

/// The window's one way to the daemon. No member blocks, and all are for the main loop.
class DaemonLink {
public:
    using Report = std::function<void(const std::string& error)>;

    explicit DaemonLink(Report report);
    DaemonLink(const DaemonLink&) = delete;
    DaemonLink& operator=(const DaemonLink&) = delete;
    /// Saves what is still unsaved.
    ~DaemonLink();

    /// With no daemon, it holds only the config file's settings.
    [[nodiscard]] const DaemonState& state() const noexcept { return state_; }
    /// Empty until that is known. It stays true through a quick restart.
    [[nodiscard]] std::optional<bool> running() const noexcept { return running_; }
    /// `observer` is called at once, and whenever either of those may have changed.
    void observe(std::function<void(const DaemonState&)> observer);

    /// Changes a setting, and saves it. Ignored while observers are being called, when a control
    /// only follows the daemon.
    void keep(const std::string& key, const Value& value, Scope scope = Scope::usual);
    /// Takes `keys` out of the config file.
    void reset(const std::vector<std::string>& keys);
    void save_preset(const std::string& name);
    /// Saves it. An empty `preset` returns the app to the general one.
    void set_app_preset(const std::string& app, const std::string& preset);
    /// Plays plain stereo for a moment, which nothing saves. Any change ends it.
    void compare(bool comparing);
    /// Through systemd if it has the unit, and otherwise as a process of its own.
    void start_daemon();
    /// Calls `action` once `state` is newer than this call, and the daemon runs.
    void when_current(std::function<void()> action);
    /// `take` gets the defaults under this preset. It is not called if that cannot be read.
    void fetch_preset(const std::string& name, std::function<void(const Settings&)> take);
    /// `take` gets no speakers if the daemon does not answer.
    void fetch_sound_field(std::function<void(std::vector<SpeakerLevels>)> take);
    /// `take` gets how far the background is being lowered under a voice, in dB.
    void fetch_voice_lead(std::function<void(double)> take);

private:
    void attach(GDBusConnection* bus);
    void go_without();
    void edit(std::function<void()> job);
    void refresh();
    void publish();

    Report report_;
    DaemonState state_;
    std::optional<bool> running_;
    std::list<std::function<void(const DaemonState&)>> observers_;  ///< One may add another.
    std::vector<std::function<void()>> waiting_;                    ///< For the next state.
    bool publishing_ = false;
    bool comparing_ = false;
    // An answer that was asked for before the latest change would pull a slider back.
    bool refreshing_ = false;
    bool outdated_ = false;

    guint name_watch_ = 0;
    bool on_the_bus_ = false;
    Owned<GDBusConnection> bus_;
    guint subscription_ = 0;
    Timer save_soon_;
    Timer give_up_;
    Timer ask_again_;
    ChangeKeeper keeper_;  ///< The worker's alone.
    Worker worker_;
};

}  // namespace upmix::gui
