#include "cli/routing/default_sink.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <optional>
#include <sstream>
#include <stdexcept>

#include "base/file_io.hpp"
#include "base/text.hpp"
#include "cli/control/set.hpp"
#include "cli/exit_status.hpp"
#include "client/client.hpp"
#include "config/notes.hpp"

namespace upmix::cli {
namespace {

/// What `upmix default` changed. It is kept in a file, as the default outlasts a restart.
struct DefaultRecord {
    static constexpr std::string_view name = "previous-default";

    std::string choice;    ///< The default that the user had chosen, or empty.
    bool pinned = false;   ///< It was saved as `output.target` too, as upmixd 0.1 did.
    std::string device{};  ///< The default that was in force.

    [[nodiscard]] static std::optional<DefaultRecord> read() {
        if (access(notes_path(name).c_str(), F_OK) < 0) {
            return std::nullopt;
        }
        DefaultRecord record;
        std::istringstream text(read_file(notes_path(name)));
        std::getline(text, record.choice) >> record.pinned >> std::ws;
        std::getline(text, record.device);
        return record;
    }

    void write() const {
        update_file(notes_path(name),
                    [&] { return fmt::format("{}\n{:d}\n{}\n", choice, pinned, device); });
    }
};

void unpin_target() {
    set({.assignments = {"output.target="}, .save = true});
}

void take_default() {
    const std::string target = to_text(DaemonClient::connect().get("output.target"));
    AudioSession session;
    const std::string sink = session.upmix_sink().name;
    const std::string choice = session.graph().configured_sink;
    if (choice != sink) {
        if (is_pinned_target(target)) {
            unpin_target();
        }
        DefaultRecord{choice, false, session.graph().default_sink}.write();
    }
    switch_default(session, sink);
    fmt::print("The default sink is {}; `upmix default --undo` goes back\n", sink);
}

void give_default_back() {
    AudioSession session;
    const std::optional<DefaultRecord> record = DefaultRecord::read();
    // With the daemon stopped the session manager falls back, but still prefers upmix.
    const bool is_chosen = session.graph().configured_sink == pw::sink_name;
    if (!record && !is_chosen) {
        throw std::runtime_error("upmix is not the default sink, so there is nothing to undo");
    }
    if (is_chosen) {
        const DefaultRecord earlier = record ? *record : DefaultRecord{session.upmix_target()};
        restore_default(session, earlier.choice, earlier.device);
        fmt::print("The default sink is {}\n", printable(session.graph().default_sink));
    }
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (record && record->pinned &&
        (!daemon || is_pinned_target(to_text(daemon->get("output.target"))))) {
        unpin_target();
    }
    erase_notes(DefaultRecord::name);
}

/// As the desktop's own menu would, so that the volume keys and the menu agree with the sound.
void choose_device(const std::string& device) {
    AudioSession session;
    const Graph& graph = session.graph();
    const Graph::Node* sink = graph.find_sink(device);
    if (!device.empty() && (sink == nullptr || sink->is_ours())) {
        throw UsageError(fmt::format(
            "there is no device called {}; `pactl list short sinks` lists them", cite(device)));
    }
    const Settings settings = DaemonClient::connect().settings();
    // While the upmixer itself is the default, the desktop has no other to offer.
    if (graph.configured_sink == pw::sink_name && !(settings.smart && graph.smart_filters)) {
        set({.assignments = {"output.target=" + device}, .save = true});
        return;
    }
    if (!device.empty() && graph.routing_script) {
        session.connection().set_default_sink(device);  // First, so that the sound moves only once.
        session.await([] { return true; }, "PipeWire does not answer");
    }
    if (!settings.output_target.empty()) {
        unpin_target();
    }
    if (!device.empty()) {
        session.connection().set_default_sink(device);
        session.await([&] { return session.plays_to(device) || graph.default_sink == device; },
                      "the session manager did not change the default sink");
        fmt::print("The default sink is {}\n", printable(device));
    }
}

}  // namespace

bool is_pinned_target(const std::string& target) {
    const std::optional<DefaultRecord> record = DefaultRecord::read();
    return record && record->pinned && record->choice == target;
}

void switch_default(AudioSession& session, const std::string& sink) {
    const Graph& graph = session.graph();
    session.connection().set_default_sink(sink);
    session.await([&] { return graph.default_sink == sink || graph.find_sink(sink) == nullptr; },
                  "the session manager did not change the default sink");
}

void restore_default(AudioSession& session, const std::string& choice, const std::string& device) {
    const Graph& graph = session.graph();
    if (!choice.empty()) {
        const Graph::Node* successor = graph.follow_sink(choice);  // Its profile may have changed.
        switch_default(session, successor != nullptr ? std::string(successor->name) : choice);
        return;
    }
    // WirePlumber 0.4 remembers earlier choices even when there is none now. The device must be
    // the latest of them, or upmix would stay the default.
    if (const Graph::Node* sink = graph.follow_sink(device);
        sink != nullptr && !graph.smart_filters) {
        switch_default(session, std::string(sink->name));
    }
    session.connection().set_default_sink("");
    session.await(
        [&] { return graph.default_sink != pw::sink_name || graph.follow_sink(device) == nullptr; },
        "the session manager did not change the default sink");
}

int default_sink(const DefaultOptions& options) {
    if (options.device) {
        choose_device(*options.device);
    } else if (options.undo) {
        give_default_back();
    } else {
        take_default();
    }
    return exit_done;
}

}  // namespace upmix::cli
