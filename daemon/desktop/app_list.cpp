#include "daemon/desktop/app_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "daemon/desktop/stream_target.hpp"

namespace upmix::daemon {
namespace {

std::string format_name(std::uint32_t channels) {
    switch (channels) {
        case 0:
            return "";
        case 1:
            return "mono";
        case 2:
            return "stereo";
        case 6:
            return "5.1";
        case 8:
            return "7.1";
        case 12:
            return "7.1.4";
        default:
            return fmt::format("{} channels", channels);
    }
}

const char* treatment_of(const pw::Graph::Node& stream, const Situation& situation,
                         const AppPlan& plan, const Layout& output) {
    const pw::Graph& graph = situation.graph;
    const auto inlet = std::ranges::find_if(situation.node.sinks, [&](const auto& sink) {
        return graph.is_linked(stream.id, sink.id);
    });
    const bool has_no_inlet = inlet == situation.node.sinks.end();
    if (has_no_inlet && !graph.is_linked(stream.id, situation.node.output)) {
        return graph.feeds_us(stream) ? "filtered" : "direct";
    }
    const Parameters* parameters = &situation.settings.parameters;
    for (const pw::AppInlet& own : plan.inlets) {
        if (!has_no_inlet && own.inlet.name == inlet->name) {
            if (situation.apps.sound_of(identity_of(stream)).origin == AppSound::Origin::call) {
                return "call";
            }
            parameters = &plan.inputs[own.slot].parameters;
        }
    }
    if (is_unmixed(*parameters)) {
        return "plain";
    }
    // A stereo inlet has had the other channels folded down.
    const bool is_surround =
        stream.channels > 2 && (has_no_inlet || graph.input_positions(inlet->id).size() > 2);
    if (is_surround && parameters->upmix_input != UpmixInput::always) {
        return "surround";
    }
    return output.size() > 1 ? "upmixed" : "plain";
}

}  // namespace

std::vector<AppStatus> list_apps(const Situation& situation, const AppPlan& plan,
                                 const Layout& output) {
    std::vector<AppStatus> apps;
    std::vector<AppSection> idle = situation.apps.sections();
    for (const auto& [id, stream] : situation.graph.nodes) {
        if (!stream.is_app() || is_behind_us(situation.graph, stream)) {
            continue;
        }
        const AppIdentity app = identity_of(stream);
        const AppSound sound = situation.apps.sound_of(app);
        apps.push_back({.id = id,
                        .name = app.name,
                        .program = app.program,
                        .icon = stream.property(pw::icon_key),
                        .role = app.role,
                        .title = stream.property("media.name"),
                        .playing = stream.state == pw::Graph::Node::State::running,
                        .format = format_name(stream.channels),
                        .treatment = treatment_of(stream, situation, plan, output),
                        .preset = sound.preset,
                        .has_rule = sound.origin == AppSound::Origin::rule});
        std::erase_if(idle, [&](const AppSection& section) { return section.matches(app); });
    }
    for (const AppSection& section : idle) {
        auto same = std::ranges::find_if(apps, [&](const AppStatus& app) {
            return app.id == 0 && app.name == section.name && app.role == section.role;
        });
        if (same == apps.end()) {
            same = apps.insert(same, {.name = section.name,
                                      .role = section.role,
                                      .treatment = "closed",
                                      .has_rule = true});
        }
        for (const std::string& preset : presets_named_by(section.settings)) {
            same->preset = preset;
        }
    }
    return apps;
}

}  // namespace upmix::daemon
