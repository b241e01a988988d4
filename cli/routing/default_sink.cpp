#include "cli/routing/default_sink.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstdlib>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "base/file_io.hpp"
#include "cli/control/client.hpp"
#include "cli/control/set.hpp"
#include "cli/exit_status.hpp"
#include "cli/routing/audio_session.hpp"

namespace upmix::cli {
namespace {

/// What `upmix default` changed. It is kept in a file, as the default outlasts a restart.
struct DefaultRecord {
    std::string previous_default;
    bool saved_target = false;  ///< `output.target` was empty, and became `previous_default`.

    [[nodiscard]] static std::string path() {
        const char* state = std::getenv("XDG_STATE_HOME");
        const char* home = std::getenv("HOME");
        const std::string folder = state != nullptr && *state == '/'
                                       ? state
                                       : std::string(home != nullptr ? home : "") + "/.local/state";
        return folder + "/upmixd/previous-default";
    }

    [[nodiscard]] static std::optional<DefaultRecord> read() {
        if (access(path().c_str(), F_OK) < 0) {
            return std::nullopt;
        }
        DefaultRecord record;
        std::istringstream text(read_file(path()));
        std::getline(text, record.previous_default) >> record.saved_target;
        return record;
    }

    void write() const {
        update_file(path(),
                    [&] { return fmt::format("{}\n{:d}\n", previous_default, saved_target); });
    }
};

void save_target(const std::string& target) {
    set({.assignments = {"output.target=" + target}, .save = true});
}

void switch_default(AudioSession& session, const std::string& sink) {
    session.connection().set_default_sink(sink);
    // A device that is unplugged becomes the default when it returns.
    session.await(
        [&] {
            return session.graph().default_sink == sink ||
                   session.graph().find_sink(sink) == nullptr;
        },
        "the session manager did not change the default sink");
}

void take_default() {
    const std::string target = to_text(DaemonClient::connect().get("output.target"));
    AudioSession session;
    const std::string sink = session.upmix_sink().name;
    const std::string previous = session.graph().default_sink;
    if (!previous.empty() && previous != sink) {
        // A target that this command saved before is its own to replace. The user's is not.
        const std::optional<DefaultRecord> earlier = DefaultRecord::read();
        const bool target_is_free = target.empty() || (earlier && earlier->saved_target &&
                                                       earlier->previous_default == target);
        DefaultRecord{previous, target_is_free}.write();
        // Or the output would go to the device of highest priority.
        if (target_is_free) {
            save_target(previous);
        }
    }
    switch_default(session, sink);
    fmt::print("The default sink is {}; `upmix default --undo` goes back\n", sink);
}

void give_default_back() {
    AudioSession session;
    const std::optional<DefaultRecord> record = DefaultRecord::read();
    const bool is_default = session.graph().default_sink == daemon::sink_name;
    if (!record && !is_default) {
        throw std::runtime_error("upmix is not the default sink, so there is nothing to undo");
    }
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();

    // With the daemon stopped the session manager falls back, but still prefers upmix.
    if (is_default || !daemon) {
        const std::string previous = record ? record->previous_default : session.upmix_target();
        if (previous.empty()) {
            throw std::runtime_error("there is no other sink to make the default");
        }
        switch_default(session, previous);
        fmt::print("The default sink is {}\n", previous);
    }
    if (record && record->saved_target &&
        (!daemon || to_text(daemon->get("output.target")) == record->previous_default)) {
        save_target("");
    }
    unlink(DefaultRecord::path().c_str());
}

}  // namespace

int default_sink(const DefaultOptions& options) {
    if (options.undo) {
        give_default_back();
    } else {
        take_default();
    }
    return exit_done;
}

}  // namespace upmix::cli
