#include "daemon/desktop/usher.hpp"

#include <algorithm>

#include "daemon/desktop/aim.hpp"

namespace upmix::daemon {
namespace {

using pw::Graph;

/// Holds the target under which a stream was sent to the upmixer. That is a serial as a rule, which
/// means nothing once the sink has been replaced.
constexpr const char* guest_key = "upmixd.guest";

bool means_us(const Graph& graph, const std::string& target) {
    const Graph::Node* sink = graph.resolve(target);
    return pw::is_our_sink(target) || (sink != nullptr && sink->is_ours());
}

/// It plays what the upmixer has made, as a room equaliser behind it would.
bool is_behind_us(const Graph& graph, const Graph::Node& stream) {
    const Graph::Node* output = graph.find_output();
    return output != nullptr && !stream.property("node.link-group").empty() &&
           std::ranges::count(graph.downstream(*output), &stream) > 0;
}

/// Turns an app's wish for the upmixer into one that the session manager does not forget when the
/// upmixer is the default for a moment, for want of speakers.
void secure_wish(pw::Connection& connection, const Graph::Node& stream, const std::string& guest) {
    const Graph& graph = connection.graph();
    if (stream.chosen_target) {
        return;
    }
    if (pw::is_our_sink(guest)) {
        connection.move_stream(stream.id, pw::sink_name);
    } else if (means_us(graph, own_aim(stream))) {
        // An app that names the default sink is taken to mean whichever is the default.
        const bool is_default = graph.configured_sink == pw::sink_name;
        connection.move_stream(stream.id, is_default ? pw::follow_default : pw::sink_name);
    }
}

/// Returns whether the stream is bound for the upmixer.
bool seat(pw::Connection& connection, const Graph::Node& stream, const Graph::Node& sink,
          bool takes_default) {
    const Graph& graph = connection.graph();
    const std::string guest = graph.find_metadata(stream.id, guest_key).value_or("");
    secure_wish(connection, stream, guest);

    const std::string aim = aim_of(graph, stream);
    const bool invited = means_us(graph, aim) || (!aim.empty() && aim == guest);
    const bool bound = invited || (takes_default && graph.resolve(aim) == nullptr);

    // The session manager remembers a move by serial for the app's later streams, which may have
    // other channels. So only a move that was made that way stays one.
    const bool by_serial = invited && !pw::is_our_sink(aim);
    std::optional<std::string> target = stream.chosen_target;
    if (by_serial) {
        target = sink.serial;
    } else if (bound && pw::is_side_sink(sink.name)) {
        target = sink.name;
    }
    if (target != graph.find_metadata(stream.id, pw::target_key)) {
        connection.move_stream(stream.id, target);
    }
    if (const std::string note = by_serial ? sink.serial : invited ? aim : ""; note != guest) {
        connection.annotate(stream.id, guest_key, note);
    }
    return bound;
}

}  // namespace

void Usher::update(pw::Connection& connection, const Intake& intake, bool takes_default) {
    const Graph& graph = connection.graph();
    std::set<std::string> tamed;
    for (const auto& [id, stream] : graph.nodes) {
        if (!stream.is_app() || !stream.flag("node.autoconnect") || is_behind_us(graph, stream)) {
            continue;
        }
        if (tamed_.contains(stream.serial)) {
            tamed.insert(stream.serial);
        }
        const pw::Inlet& inlet = intake.inlet_for(stream.channels);
        const Graph::Node* sink = graph.find_sink(inlet.name);
        if (!stream.plays_pcm || sink == nullptr ||
            graph.input_positions(sink->id) != inlet.ports) {
            continue;
        }
        const bool has_spare_ports = inlet.ports.size() > std::max(stream.channels, 2U);
        if (seat(connection, stream, *sink, takes_default) && has_spare_ports && stream.upmixes &&
            tamed.insert(stream.serial).second) {
            connection.stop_client_upmix(id);
        }
    }
    tamed_ = std::move(tamed);
}

}  // namespace upmix::daemon
