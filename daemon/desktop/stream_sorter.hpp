#pragma once

#include <set>
#include <string>

#include "daemon/desktop/routing_rules.hpp"
#include "daemon/desktop/step.hpp"

namespace upmix::daemon {

/// Carries out the rules from outside the session manager, where the routing script does not run,
/// by giving streams a target in the metadata.
///
/// It acts on where a stream is bound, not on its links, so that it is usually done before the
/// session manager has linked a new one. `takes_default` is whether streams that follow the default
/// device come to the main sink.
void sort_streams(const Situation& situation, const RoutingRules& rules, bool takes_default,
                  Step& step);

/// Whether the rules send a stream to the upmixer, be it by `sort_streams` or by the script.
[[nodiscard]] bool comes_to_upmixer(const pw::Graph& graph, const pw::Graph::Node& stream,
                                    const RoutingRules& rules, bool takes_default, bool scripted);

/// Takes back every target that `sort_streams` gave.
void release_streams(const pw::Graph& graph, Step& step);

/// Stops PipeWire's client library from filling an inlet's spare channels with an upmix of its own.
class ClientUpmixSwitch {
public:
    void update(const pw::Graph& graph, Step& step);

private:
    std::set<std::string> switched_off_;  ///< The streams' serials.
};

}  // namespace upmix::daemon
