#pragma once

#include <exception>
#include <functional>
#include <string>
#include <vector>

#include "config/configuration.hpp"
#include "daemon/config_follower.hpp"
#include "daemon/player.hpp"
#include "daemon/system/file_queue.hpp"

namespace upmix::daemon {

/// The running settings and the audio that they drive: all that a client can read or change.
class Control {
public:
    using Done = FileQueue::Done;
    using PresetsListed =
        std::function<void(const std::exception_ptr& failure, const std::vector<std::string>&)>;

    /// `updated` is called whenever anything here may have changed.
    Control(pw::Loop& loop, Configuration configuration, pw::Handler updated);

    /// The settings to start with are in place.
    [[nodiscard]] bool configured() const noexcept { return config_.started(); }

    // As those of `Configuration`, but files are read off the main loop. Each calls `done` when it
    // has been applied, or has failed and changed nothing. The first four keep their order.

    void set(const Assignments& changes, Done done);
    void unset(std::vector<std::string> keys, Done done);
    void switch_preset(const Assignment& choice, Done done);
    /// Saves it in the config file, and reloads that. An empty `preset` clears it.
    void set_app_preset(const std::string& app, const std::string& preset, Done done);
    /// A broken file is also shown in `config_error`.
    void reload(Done done);
    void list_presets(PresetsListed listed);

    [[nodiscard]] const Configuration& configuration() const noexcept { return configuration_; }
    /// The file that is read, or would be if it existed.
    [[nodiscard]] const std::string& config_file() const noexcept { return config_.file(); }
    [[nodiscard]] std::string config_error() const { return config_.error(); }

    [[nodiscard]] Player& player() noexcept { return player_; }
    [[nodiscard]] const Player& player() const noexcept { return player_; }

private:
    /// Reads the files that `named` names, and gives `edit` the preset among them.
    void change(const Assignments& named, std::function<void(PresetsByName)> edit, Done done);

    Configuration configuration_;
    ConfigFollower config_;
    FileQueue changes_;
    FileQueue listings_;
    Player player_;
};

}  // namespace upmix::daemon
