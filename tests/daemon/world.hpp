#pragma once

#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "daemon/desktop/desktop.hpp"

namespace upmix::daemon {

inline const Positions stereo_ports{"FL", "FR"};
inline const Positions surround_ports{"FL", "FR", "FC", "LFE", "RL", "RR"};

/// A `Desktop`, and the plain data that it decides on. Its actions and its plan are written back
/// into that data, and the clock moves only when told. No app is linked unless a test links it.
class World {
public:
    explicit World(SavedState saved = {});

    // Events. Nothing is decided until `run`.

    void start_manager(Integration integration);
    void stop_manager();
    pw::ObjectId plug(const std::string& name, const Positions& ports, int priority = 1000);
    pw::ObjectId start_app(const std::string& name, std::uint32_t channels);
    void remove(const std::string& name);
    void choose_default(const std::string& name) { graph.configured_sink = name; }
    /// As the session manager would, to the newest sink of this name. The app then plays.
    void link(const std::string& app, const std::string& sink);
    void route(const std::string& app, bool upmixed);

    /// Decides until nothing changes, and again at each time that is asked for, for this long.
    void run(Clock::duration duration = {});

    [[nodiscard]] const pw::Graph::Node* find(const std::string& name) const;
    /// What the metadata says, or "none".
    [[nodiscard]] std::string target_of(const std::string& app) const;
    [[nodiscard]] std::string rule(const std::string& key) const;
    /// The sink that the output is linked to, or empty.
    [[nodiscard]] std::string heard_on() const;
    [[nodiscard]] std::string section() const { return desktop_.section(); }

    pw::Graph graph;
    Settings settings;
    AppRules apps;
    NodePlan plan;
    pw::NodeReport node;
    bool blocks_flow = true;
    bool links_hold = true;
    bool volumes_hold = true;
    pw::MixerRequests requests;

    bool wakes = false;  ///< The last step asked for another.
    std::size_t sinks_closed_in_use = 0;
    std::size_t moves = 0;
    std::size_t default_repeats = 0;
    std::vector<std::string> restarted;
    std::vector<std::string> suspended;
    std::vector<std::string> log;
    std::map<std::string, Notes, std::less<>> notes;

private:
    [[nodiscard]] Situation situation() const;
    /// False if it changed nothing.
    bool step();
    void perform(const Action& action);
    void take_shape();
    bool open_app_inlets();
    bool make_links();
    void elect_default();
    pw::ObjectId add_node(const std::string& name, const std::string& media_class,
                          const Positions& ports);
    void remove(pw::ObjectId id);

    Desktop desktop_;
    pw::NodeShape shape_;
    std::map<pw::ObjectId, pw::Inlet> inlets_;
    std::set<pw::ObjectId> app_sinks_;
    std::set<pw::PortPair> made_links_;
    Clock::time_point now_;
    Clock::time_point next_;
    pw::ObjectId next_id_ = 1;
};

}  // namespace upmix::daemon
