#include "cli/setup/setup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <tuple>

#include "base/text.hpp"
#include "cli/exit_status.hpp"
#include "cli/prompt.hpp"
#include "cli/routing/default_sink.hpp"
#include "cli/routing/speaker_test.hpp"
#include "cli/setup/profiles.hpp"
#include "cli/setup/routing_script.hpp"
#include "cli/setup/saved_settings.hpp"
#include "cli/setup/session_manager.hpp"
#include "cli/setup/virtual_surround.hpp"
#include "client/user_service.hpp"
#include "config/last_good.hpp"
#include "config/notes.hpp"

namespace upmix::cli {
namespace {

constexpr std::string_view setup_notes = "setup";
constexpr std::string_view profile_prefix = "profile of ";
/// The session manager sets a new sink's volume within this time.
constexpr std::chrono::milliseconds volume_settling{700};

/// Gives the card's new sink the volume that its old one had. Returns the new one's name.
std::string switch_profile(AudioSession& session, pw::ObjectId card,
                           const Graph::Profile& profile) {
    const Graph& graph = session.graph();
    const Graph::Node* old = sink_of(graph, card);
    const pw::Volume wanted = old != nullptr ? graph.volume_of(*old) : pw::Volume{};
    const std::string old_serial = old != nullptr ? old->serial : "";
    session.connection().set_profile(card, profile.index);

    const Graph::Node* sink = nullptr;
    const auto keep_volume = [&] {
        sink = sink_of(graph, card);
        if (sink == nullptr || sink->serial == old_serial) {
            return false;
        }
        const pw::Volume& now = graph.volume_of(*sink);
        if (session.connection().settled() && !wanted.channels.empty() && !now.channels.empty() &&
            (std::abs(now.level() - wanted.level()) > 0.01F * wanted.level() ||
             now.mute != wanted.mute)) {
            session.connection().set_volume(
                *sink, {std::vector(now.channels.size(), wanted.level()), wanted.mute});
        }
        return !graph.input_positions(sink->id).empty();
    };
    session.await(keep_volume, "the card did not switch to " + printable(profile.description));
    std::string name = sink->name;
    const auto keep_watch = [&] {
        keep_volume();
        return false;
    };
    std::ignore = session.loop().run_until(keep_watch, volume_settling);
    return name;
}

const Graph::Profile* ask_for_profile(const ProfileOffer& offer) {
    fmt::print("{} plays stereo, but offers:\n", printable(offer.card.description));
    for (std::size_t i = 0; i < offer.profiles.size(); ++i) {
        fmt::print("  {}  {}\n", i + 1, printable(offer.profiles[i].description));
    }
    const std::optional<std::string> answer =
        prompt("Switch to the one that your speakers match? [number, Y for 1, or n]");
    for (std::size_t i = 0; i < offer.profiles.size(); ++i) {
        if (answer == std::to_string(i + 1) || means_yes(answer)) {
            return &offer.profiles[i];
        }
    }
    return nullptr;
}

class Setup {
public:
    explicit Setup(const SetupOptions& options)
        : yes_(options.yes),
          keeps_profile_(!options.virtual_answer.empty() && options.virtual_answer != "no"),
          found_(read_notes(setup_notes).value_or(Notes{})) {}

    /// Returns the layout that plays, or nothing if there are no speakers.
    std::string run() {
        start_service();
        const DaemonClient daemon = DaemonClient::connect();
        const Settings settings = daemon.settings();
        load_routing_script(yes_);
        AudioSession session;
        const Graph& graph = session.graph();
        session.await([&] { return graph.managed; }, "no session manager runs; start WirePlumber");

        const bool names_target =
            !settings.output_target.empty() && !is_pinned_target(settings.output_target);
        const std::string in_use = session.upmix_target();
        const std::string device =
            keeps_profile_ ? in_use : offer_profile(session, in_use, names_target);

        std::vector<std::string> changes{"input.layout=auto"};
        if (graph.smart_filters) {
            changes.emplace_back("node.smart=true");
        }
        if (settings.node_mode != NodeMode::sink) {
            changes.emplace_back("node.mode=sink");
        }
        if (!names_target && !settings.output_target.empty()) {
            changes.emplace_back("output.target=");
        }
        // The device goes first, so that the daemon has one to follow when its settings change.
        const bool is_default =
            graph.default_sink == device ||
            (!graph.smart_filters && graph.configured_sink == pw::sink_name && device == in_use);
        if (!device.empty() && !is_default &&
            !(settings.smart && device == in_use && !names_target)) {
            choose_default(session, device);
        }
        save_reversibly(daemon, changes);
        session.await([&] { return graph.find_sink(pw::mono_sink_name) != nullptr; },
                      "upmixd did not take the new settings");
        if (!device.empty()) {
            session.await([&] { return session.plays_to(device); },
                          "upmixd does not play to " + printable(device));
        }
        if (!graph.smart_filters) {
            choose_default(session, pw::sink_name);
        }
        fmt::print("Every app now plays through upmixd; {}\n",
                   graph.smart_filters ? "your device stays the default output"
                                       : "\"Surround Upmix\" is the default output");
        return session.upmix_target().empty() ? "" : daemon.status().layout;
    }

private:
    /// Notes what is about to change, unless an earlier run did.
    void note(const std::string& key, const std::string& value) {
        found_.emplace(key, value);
        write_notes(setup_notes, found_);
    }

    void note_default(const Graph& graph) {
        note("device", graph.default_sink);
        note("default", graph.configured_sink);
    }

    void start_service() {
        const bool running = DaemonClient::find_running().has_value();
        const std::optional<UserService> service = UserService::find();
        if (service && !service->enabled()) {
            note("service disabled", "");
            service->enable();
            fmt::print("Enabled the service, so that it starts when you log in\n");
        }
        if (service && !running) {
            note("service stopped", "");
            service->start();
            fmt::print("Started the service\n");
        }
    }

    /// Returns the device to play on.
    std::string offer_profile(AudioSession& session, const std::string& in_use, bool names_target) {
        const Graph& graph = session.graph();
        // A card that was switched once is the user's to switch from then on.
        const bool asked_before = std::ranges::any_of(
            found_, [](const auto& entry) { return entry.first.starts_with(profile_prefix); });
        const Graph::Node* sink = graph.find_sink(in_use);
        const std::string own_card = sink != nullptr ? pw::card_name(graph, *sink) : "";
        for (const ProfileOffer& offer : find_profile_offers(graph, in_use)) {
            if ((names_target || (asked_before && yes_)) && offer.card.name != own_card) {
                continue;
            }
            if (const Graph::Profile* profile =
                    yes_ ? &offer.profiles.front() : ask_for_profile(offer)) {
                note(std::string(profile_prefix) + offer.card.name, offer.card.profile.name);
                note_default(graph);
                std::string device = switch_profile(session, offer.card.id, *profile);
                fmt::print("Switched {} to {}\n", printable(offer.card.description),
                           printable(profile->description));
                return device;
            }
        }
        return in_use;
    }

    void choose_default(AudioSession& session, const std::string& sink) {
        note_default(session.graph());
        switch_default(session, sink);
    }

    bool yes_;
    bool keeps_profile_;  ///< Whoever asks for virtual surround has no more than two speakers.
    Notes found_;
};

/// Virtual speakers are a matter of taste, so only a listener's own answer turns them on.
void offer_headphones() {
    const DaemonClient daemon = DaemonClient::connect();
    const Settings settings = daemon.settings();
    if (!settings.headphones_auto && settings.output_layout == nullptr &&
        means_yes(prompt("Use virtual surround whenever headphones are plugged in? [Y/n]"))) {
        save_reversibly(daemon, {"headphones.auto=true"});
    }
}

void undo_in_graph(const Notes& found) {
    AudioSession session;
    const Graph& graph = session.graph();
    for (const auto& [id, card] : std::map(graph.cards)) {
        const auto noted = found.find(std::string(profile_prefix) + card.name);
        for (const auto& [index, profile] : card.profiles) {
            if (noted != found.end() && profile.name == noted->second &&
                index != card.profile.index) {
                switch_profile(session, id, profile);
                fmt::print("Switched {} back to {}\n", printable(card.description),
                           printable(profile.description));
            }
        }
    }
    if (const auto choice = found.find("default"); choice != found.end()) {
        restore_default(session, choice->second, found.at("device"));
        fmt::print("The default sink is {}\n", printable(graph.default_sink));
    }
}

/// A daemon that was stopped while it had borrowed the default could not give it back.
void return_borrowed_default() {
    if (Notes borrowed = read_notes("borrowed-default").value_or(Notes{}); !borrowed.empty()) {
        AudioSession session;
        if (session.graph().configured_sink == pw::sink_name) {
            restore_default(session, borrowed["default"], "");
        }
    }
}

/// All but the notes that other things stand on: `upmix default --undo`, and a volume that must
/// not be lowered twice.
void erase_state() {
    namespace fs = std::filesystem;
    erase_last_good_copies();
    std::error_code ignored;
    const fs::path folder = fs::path(notes_path(setup_notes)).parent_path();
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        const fs::path name = entry.path().filename();
        if (name != "previous-default" && name != "inherited-volume") {
            fs::remove(entry.path(), ignored);
        }
    }
    // These go only if they are empty.
    fs::remove(folder, ignored);
    if (const fs::path config = fs::path(ConfigPaths::standard().files.front()).parent_path();
        !fs::is_symlink(config, ignored)) {
        fs::remove(config, ignored);
    }
}

void undo_setup() {
    const Notes found = read_notes(setup_notes).value_or(Notes{});
    if (found.contains("default")) {
        undo_in_graph(found);
    }
    const bool had_settings = restore_saved_settings();
    return_borrowed_default();
    const bool had_script = remove_routing_script();
    if (const std::optional<UserService> service = UserService::find()) {
        if (found.contains("service stopped")) {
            service->stop();
            fmt::print("Stopped the service\n");
        }
        if (found.contains("service disabled")) {
            service->disable();
            fmt::print("Disabled the service\n");
        }
    }
    if (found.empty() && !had_settings && !had_script) {
        fmt::print("There is no setup to undo\n");
    } else {
        erase_state();
    }
}

}  // namespace

int setup(const SetupOptions& options) {
    if (options.undo) {
        undo_setup();
        return exit_done;
    }
    const std::string layout = Setup(options).run();
    if (layout.empty()) {
        fmt::print("There are no speakers yet; the sound goes to the first that you plug in\n");
    } else {
        fmt::print("The speakers are {}\n", layout);
        if (!options.yes && means_yes(prompt("Play noise on each speaker in turn? [Y/n]"))) {
            speaker_test({});
        }
    }
    if (!options.yes) {
        offer_headphones();
    }
    if (!options.virtual_answer.empty()) {
        choose_virtual_surround(options.virtual_answer);
    } else if (!options.yes && !layout.empty()) {
        offer_virtual_surround();
    }
    fmt::print("`upmix test` checks the speakers, and `upmix setup --undo` goes back\n");
    return exit_done;
}

}  // namespace upmix::cli
