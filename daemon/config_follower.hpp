#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "config/configuration.hpp"
#include "daemon/system/file_queue.hpp"
#include "daemon/system/path_watch.hpp"

namespace upmix::daemon {

/// Keeps a `Configuration` in step with its files, and never makes the main loop wait for one.
///
/// No accident to a file may cost the listener's settings. A broken one changes nothing, one that
/// may be half saved must stay so for a while, and at the start the last good copy stands in.
class ConfigFollower {
public:
    /// Reading begins once the loop runs. `changed` is called whenever `configuration`, `file` or
    /// `error` may have changed.
    ConfigFollower(pw::Loop& loop, Configuration& configuration, pw::Handler changed);

    /// The settings to start with are in place.
    [[nodiscard]] bool started() const noexcept { return started_; }
    /// Reads the files, and takes them as they are.
    void reload(FileQueue::Done done);

    /// The file that is read, or would be if it existed.
    [[nodiscard]] const std::string& file() const noexcept { return file_; }
    /// Why it is not in force, or empty.
    [[nodiscard]] std::string error() const;

private:
    enum class Cause : std::uint8_t { file_changed, wait_ended, asked };
    enum class Origin : std::uint8_t { defaults, last_good, files };
    struct Reading;

    void read(Cause cause, FileQueue::Done done = {});
    void consider(const Reading& reading, Cause cause);
    void adopt(const StoredSettings& stored);
    void refuse(const std::exception_ptr& failure);
    void restore_last_good(pw::Handler then);
    void announce();

    Configuration& configuration_;
    pw::Handler changed_;
    std::string file_;
    std::string error_;
    Origin origin_ = Origin::defaults;  ///< Of the settings in force.
    bool started_ = false;
    bool first_read_ = true;
    std::optional<StoredSettings> doubted_;  ///< What may be half saved.
    std::optional<StoredSettings> copied_;   ///< What the last good copy was made from.

    FileQueue reads_;
    FileQueue copies_;  ///< Apart, as the state folder may answer when the config's does not.
    pw::Timer read_again_;
    pw::Timer slow_start_;
    std::optional<PathWatch> watch_;
};

}  // namespace upmix::daemon
