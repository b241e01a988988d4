#pragma once

#include <optional>
#include <string>
#include <vector>

#include "bus/bus.hpp"
#include "client/daemon_status.hpp"
#include "client/speaker_levels.hpp"
#include "config/assignment.hpp"
#include "config/paths.hpp"

namespace upmix {

/// The daemon's D-Bus interface. What the daemon refuses arrives as an `InputError`, and any other
/// failure as a `std::runtime_error`.
class DaemonClient {
public:
    /// The first call starts the daemon if it is installed for D-Bus activation.
    [[nodiscard]] static DaemonClient connect();
    /// Never starts the daemon. Empty if it is not running, or there is no session bus.
    [[nodiscard]] static std::optional<DaemonClient> find_running();

    [[nodiscard]] Value get(const std::string& key) const;
    /// The value in force of every setting that both programs know.
    [[nodiscard]] Settings settings() const;
    void set(const Assignments& changes) const;
    /// No keys means all.
    void unset(const std::vector<std::string>& keys) const;

    [[nodiscard]] std::vector<std::string> presets() const;
    void load_preset(const std::string& name) const;
    void reload() const;
    void route_stream(std::uint32_t id, bool upmixed) const;
    /// The daemon saves it in its config file. An empty `preset` clears it.
    void set_app_preset(const std::string& app, const std::string& preset) const;
    void set_head_pose(const HeadPose& pose) const;

    [[nodiscard]] DaemonStatus status() const;
    /// The daemon measures it only while it is polled, so the first answer has no parts.
    [[nodiscard]] std::vector<SpeakerLevels> sound_field() const;
    /// Where the daemon's config file and presets are, which `--config` may have changed.
    [[nodiscard]] ConfigPaths config_paths() const;

private:
    explicit DaemonClient(bool auto_start) : auto_start_(auto_start) {}
    [[nodiscard]] bus::Message new_call(const char* method) const;

    bus::Bus bus_;
    bool auto_start_;
};

}  // namespace upmix
