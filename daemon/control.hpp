#pragma once

#include <functional>
#include <string>

#include "config/configuration.hpp"
#include "daemon/player.hpp"

namespace upmix::daemon {

/// The running settings and the audio that they drive: all that a client can read or change.
class Control {
public:
    /// `updated` is called whenever anything here may have changed.
    Control(pw::Loop& loop, Configuration configuration, pw::Handler updated);

    /// Edits the configuration, and applies the result. If `edit` throws, nothing changes.
    void change(const std::function<void(Configuration&)>& edit);
    /// Reads the config file. A broken one gives false and `config_error`, and changes nothing.
    bool reload();

    [[nodiscard]] const ConfigPaths& paths() const noexcept { return configuration_.paths(); }
    /// The file that is read, or would be if it existed.
    [[nodiscard]] const std::string& config_file() const noexcept { return config_file_; }
    [[nodiscard]] const std::string& config_error() const noexcept { return config_error_; }

    [[nodiscard]] Player& player() noexcept { return player_; }
    [[nodiscard]] const Player& player() const noexcept { return player_; }

private:
    Configuration configuration_;
    std::string config_file_;
    std::string config_error_;
    Player player_;
};

}  // namespace upmix::daemon
