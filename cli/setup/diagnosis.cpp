#include "cli/setup/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/control/json.hpp"
#include "cli/setup/profiles.hpp"
#include "client/client.hpp"

namespace upmix::cli {
namespace {

/// Above this the bursts of work no longer fit small blocks.
constexpr double highest_safe_load = 0.7;

class Examination {
public:
    Examination(const pw::Graph& graph, const DaemonStatus& status, const Settings& settings)
        : graph_(graph), status_(status), settings_(settings) {
        if (!status.fault.empty()) {
            find("no-sound", "The upmix is not heard: " + status.fault,
                 "upmixd keeps trying. If this stays, run `systemctl --user restart pipewire`",
                 {"systemctl", "--user", "restart", "pipewire"});
        }
        check_files();
        if (settings.node_mode == NodeMode::sink) {
            check_target();
            check_volume();
            check_script();
            check_profile();
            check_apps();
        }
        check_loop();
        check_timing();
    }

    std::vector<Finding> findings;

private:
    using Node = pw::Graph::Node;

    void find(std::string_view id, std::string problem, std::string remedy,
              std::vector<std::string> command = {}) {
        findings.push_back({id, std::move(problem), std::move(remedy), std::move(command)});
    }

    static std::vector<std::string> saving(const char* assignment) {
        return {"upmix", "set", "--save", assignment};
    }

    [[nodiscard]] bool target_loops() const {
        const Node* named = graph_.follow_sink(settings_.output_target);
        return !settings_.output_target.empty() && named != nullptr && graph_.feeds_us(*named);
    }

    void check_files() {
        if (!status_.config_error.empty()) {
            find("config", status_.config_error, "Mend the file; `upmix check` tests it");
        }
        if (!status_.output_error.empty() && status_.fault.empty() && !status_.overloaded &&
            !target_loops()) {
            find("output", status_.output_error,
                 "Mend that, or change the setting with `upmix set --save`");
        }
    }

    void check_target() {
        const std::string& named = settings_.output_target;
        if (!graph_.managed) {
            find("no-session-manager", "No session manager runs, so nothing gets linked",
                 "Run `systemctl --user start wireplumber`",
                 {"systemctl", "--user", "start", "wireplumber"});
        } else if (!named.empty() && graph_.follow_sink(named) == nullptr) {
            find("dead-target", fmt::format("The target {} is not there", named),
                 "Plug it in, or follow the hardware with `upmix set --save output.target=`",
                 saving("output.target="));
        } else if (const Node* player = exclusive_player()) {
            find("exclusive", fmt::format("{} has the device to itself", player->title()),
                 "Other apps are heard again when it stops");
        } else if (std::ranges::none_of(graph_.nodes, [](const auto& entry) {
                       return entry.second.is_sink() && !entry.second.is_ours();
                   })) {
            find("no-target", "There are no speakers to play to",
                 "Plug some in, or turn the card on in the sound settings");
        } else if (status_.target.empty() && status_.fault.empty()) {
            find("no-target", "The upmixer's output is not linked to any speakers",
                 "Choose a device in the sound settings");
        }
    }

    [[nodiscard]] const Node* exclusive_player() const {
        for (const auto& [id, node] : graph_.nodes) {
            if (graph_.find_output() == nullptr && node.is_app() &&
                graph_.target_of(id) != nullptr &&
                (node.flag("node.exclusive") || !node.plays_pcm)) {
                return &node;
            }
        }
        return nullptr;
    }

    void check_volume() {
        const Node* device = graph_.find_sink(status_.target);
        const Node* output = graph_.find_output();
        if (device == nullptr || output == nullptr) {
            return;
        }
        if (graph_.volume_of(*device).silences()) {
            find("muted", fmt::format("{} is muted, or turned all the way down", device->title()),
                 "Turn it up with the volume keys");
        } else if (output->volume.silences()) {
            find("muted", "The stream \"Upmixed sound\" is muted, or turned all the way down",
                 "Turn it up in a mixer, such as pavucontrol");
        }
        const Node* keyed = graph_.find_sink(graph_.default_sink);
        if (stands_before_device() && keyed != nullptr && keyed != device &&
            !graph_.feeds_us(*keyed)) {
            find("volume-keys",
                 fmt::format("The volume keys act on {}, but the sound plays on {}", keyed->title(),
                             device->title()),
                 "Make the device that plays the default in the sound settings",
                 {"upmix", "default", "--device", device->name});
        }
    }

    [[nodiscard]] bool stands_before_device() const {
        return settings_.smart && graph_.smart_filters;
    }

    void check_script() {
        if (stands_before_device() && !graph_.routing_script) {
            find("no-script",
                 "WirePlumber has not loaded the routing script, so some games and recorders miss "
                 "the upmix",
                 "Run `upmix setup`, and then log in again if it says so",
                 {"upmix", "setup", "--yes"});
        }
    }

    void check_profile() {
        if (status_.layout == "headphones") {
            return;
        }
        for (const auto& [card, profiles] : find_profile_offers(graph_, status_.target)) {
            find("profile",
                 fmt::format("{} is in a stereo profile, but offers {}", card.description,
                             profiles.front().description),
                 "Run `upmix setup`, which offers to switch it", {"upmix", "setup", "--yes"});
        }
    }

    void check_apps() {
        for (const Node* app : apps_ahead_of_upmixer(graph_)) {
            const Node* sink = graph_.target_of(app->id);
            if (!app->plays_pcm || app->flag("node.exclusive") || !status_.fault.empty()) {
                continue;
            }
            if (sink == nullptr) {
                check_unlinked(*app);
            } else if (!reaches_upmixer(graph_, *app)) {
                find("bypass",
                     fmt::format("{} bypasses the upmixer, and plays to {}", app->title(),
                                 sink->name),
                     fmt::format("Run `upmix route {}`", app->id),
                     {"upmix", "route", std::to_string(app->id)});
            } else if (sink->is_ours()) {
                check_channels(*app, *sink);
            }
        }
        if (graph_.managed && !stands_before_device() && !pw::is_our_sink(graph_.default_sink)) {
            find("not-set-up", "Only the apps that are sent to the upmixer reach it",
                 "Run `upmix setup` to send them all", {"upmix", "setup", "--yes"});
        }
    }

    void check_unlinked(const Node& app) {
        if (app.flag("node.autoconnect") && !status_.target.empty() &&
            graph_.downstream(app).empty()) {
            find("unlinked", fmt::format("{} is linked to nothing, and is not heard", app.title()),
                 "Start the app's sound again");
        }
    }

    void check_channels(const Node& app, const Node& sink) {
        const std::size_t ports = graph_.input_positions(sink.id).size();
        if (app.upmixes && ports > std::max(app.channels, 2U)) {
            find("client-upmix",
                 fmt::format("PipeWire's own upmix fills the spare channels of {} first",
                             app.title()),
                 "Run `upmix set --save input.layout=auto`, and start the app's sound again",
                 saving("input.layout=auto"));
        } else if (app.channels > ports) {
            find("folded",
                 fmt::format("{} plays {} channels, which are mixed down to {}", app.title(),
                             app.channels, ports),
                 "Run `upmix set --save input.layout=auto`", saving("input.layout=auto"));
        }
    }

    void check_loop() {
        const Node* output = graph_.find_output();
        if (target_loops()) {
            find("loop",
                 fmt::format("The target {} leads back to the upmixer, in a loop",
                             settings_.output_target),
                 "Follow the hardware with `upmix set --save output.target=`",
                 saving("output.target="));
        } else if (output != nullptr &&
                   std::ranges::any_of(graph_.downstream(*output), [&](const Node* node) {
                       return node->is_ours() || graph_.is_linked(node->id, output->id);
                   })) {
            find("loop", "The upmixer's output is linked back to its input, in a loop",
                 "Find the link with `pw-link --links`, and remove it with `pw-link --disconnect`");
        }
    }

    void check_timing() {
        if (status_.overloaded || status_.load > highest_safe_load || status_.overruns > 0) {
            find("overload",
                 status_.overloaded
                     ? "After an overload, a passive matrix plays for now"
                     : fmt::format("Overload: {} blocks took too long, and the load is {:.0f}%",
                                   status_.overruns, 100 * status_.load),
                 "Lower `latency`, or enlarge the blocks with `pw-metadata --name settings 0 "
                 "clock.force-quantum 1024`");
        }
        if (!status_.real_time) {
            find("real-time",
                 "The audio thread has no real-time priority, so a busy machine can crackle",
                 "Install rtkit, or join the group pipewire; then log in again");
        }
    }

    const pw::Graph& graph_;
    const DaemonStatus& status_;
    const Settings& settings_;
};

}  // namespace

std::vector<Finding> diagnose(const pw::Graph& graph, const DaemonStatus& status,
                              const Settings& settings) {
    return Examination(graph, status, settings).findings;
}

std::vector<Finding> diagnose_running_daemon(const pw::Graph& graph) {
    const std::optional<DaemonClient> daemon = DaemonClient::find_running();
    if (!daemon) {
        return {{"no-daemon",
                 "upmixd is not running, or not on the session bus",
                 "Run `upmix setup`",
                 {"upmix", "setup", "--yes"}}};
    }
    return diagnose(graph, daemon->status(), daemon->settings());
}

Finding no_server_finding(const std::string& cause) {
    return {"no-server",
            cause,
            "Run `systemctl --user start pipewire wireplumber`",
            {"systemctl", "--user", "start", "pipewire", "wireplumber"}};
}

std::string finding_json(const Finding& finding) {
    std::vector<std::string> words(finding.command.size());
    std::ranges::transform(finding.command, words.begin(), json_string);
    return fmt::format(R"({{"id": {}, "problem": {}, "remedy": {}, "command": [{}]}})",
                       json_string(finding.id), json_string(finding.problem),
                       json_string(finding.remedy), with_commas(words));
}

std::vector<const pw::Graph::Node*> apps_ahead_of_upmixer(const pw::Graph& graph) {
    std::vector<const pw::Graph::Node*> apps;
    const pw::Graph::Node* output = graph.find_output();
    const auto behind = output != nullptr ? graph.downstream(*output) : apps;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_app() && std::ranges::count(behind, &node) == 0) {
            apps.push_back(&node);
        }
    }
    return apps;
}

bool reaches_upmixer(const pw::Graph& graph, const pw::Graph::Node& app) {
    return std::ranges::any_of(graph.downstream(app), &pw::Graph::Node::is_ours);
}

}  // namespace upmix::cli
