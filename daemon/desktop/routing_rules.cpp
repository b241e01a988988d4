#include "daemon/desktop/routing_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "base/text.hpp"
#include "daemon/desktop/inlet_plan.hpp"
#include "dsp/core/units.hpp"
#include "dsp/plan.hpp"

namespace upmix::daemon {
namespace {

/// The service is back about a second after a crash. Longer is more silence if it is not.
constexpr std::chrono::milliseconds time_to_restart{4000};
constexpr float largest_tolerable_jump_db = 6;

/// The names that WirePlumber orders its smart filters by, as a list in its JSON.
std::string other_smart_filters(const pw::Graph& graph) {
    std::string list;
    for (const auto& [id, node] : graph.nodes) {
        if (node.is_sink() && !node.is_ours() && node.flag("filter.smart")) {
            const std::string name = node.property("filter.smart.name");
            list += quote(name.empty() ? node.property("node.link-group") : name) + ' ';
        }
    }
    return "[ " + list + "]";
}

}  // namespace

pw::Properties to_properties(const RoutingRules& rules, const pw::Graph& graph,
                             Integration integration) {
    std::string inlets;
    for (std::uint32_t channels = 1; channels <= most_sorted_channels && !rules.inlets.empty();
         ++channels) {
        inlets += inlet_for(rules.inlets, channels).name + '\n';
    }
    std::string upstream;
    for (const std::string& sink : rules.upstream) {
        upstream += sink + '\n';
    }
    std::string words;
    for (const std::string& word : rules.telltale_words) {
        words += word + '\n';
    }
    std::string app_routes;
    for (const auto& [serial, inlet] : rules.app_routes) {
        app_routes += serial + ' ' + (inlet ? inlet->name : "") + '\n';
    }
    const bool smart = rules.before_device && integration != Integration::script;
    const bool stands_back = rules.before_device && integration != Integration::none;
    return {
        {"upmixd.inlets", inlets},
        {"upmixd.before-device", fmt::to_string(rules.before_device)},
        {"upmixd.device", rules.device},
        {"upmixd.default-sink", rules.default_sink},
        {"upmixd.upstream", upstream},
        {"upmixd.hold-ms", fmt::to_string(rules.hold ? time_to_restart.count() : 0)},
        {"upmixd.apps-in", rules.choices.app_names(true)},
        {"upmixd.apps-out", rules.choices.app_names(false)},
        {"upmixd.streams-in", rules.choices.stream_serials(true)},
        {"upmixd.streams-out", rules.choices.stream_serials(false)},
        {"upmixd.telltale-words", words},
        {"upmixd.app-routes", app_routes},
        {"upmixd.rescans", fmt::to_string(rules.rescans)},
        {"filter.smart", fmt::to_string(smart)},
        {"filter.smart.after", smart ? other_smart_filters(graph) : "[ ]"},
        // With no device at all, the main sink becomes the default.
        {"priority.session", stands_back ? "-1" : "1"},
    };
}

float protective_gain(const Situation& situation, const Parameters& parameters,
                      const Layout& output, const pw::Fader& output_volume) {
    const Parameters in_force =
        PathPlan::choose(layout_named("2.0"), output, parameters).parameters;
    float trim_db = std::numeric_limits<float>::lowest();
    for (const Placement& place : output.channels) {
        trim_db = std::max(trim_db, in_force.speakers[index(place.speaker)].trim_db);
    }
    // The leveller takes the loudest scenes down by half of its range.
    const float gain_db = master_gain_db(in_force) + trim_db - in_force.dynamics.range_db / 2 +
                          (in_force.bypass ? 0 : situation.equaliser_gain_db);
    const float gain = db_to_gain(gain_db) * output_volume.gain();
    return gain < db_to_gain(-largest_tolerable_jump_db) ? gain : 1;
}

}  // namespace upmix::daemon
