#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "daemon/desktop/app_choices.hpp"
#include "daemon/desktop/situation.hpp"

namespace upmix::daemon {

/// Which streams come to the upmixer, and where. The routing script obeys these, and where it does
/// not run, `sort_streams` does.
struct RoutingRules {
    const AppChoices& choices;
    std::vector<pw::Inlet> inlets{};  ///< While there are none, apps play to the device.
    bool before_device = false;       ///< All that is bound for the device comes.
    std::string device{};
    std::string default_sink{};           ///< The default that the desktop is to have, or empty.
    std::vector<std::string> upstream{};  ///< Sinks that play into the upmixer.
    bool hold = false;  ///< Apps wait a while for inlets that have gone, as the device is louder.
    std::string exclusive_stream{};  ///< The serial of a stream that gets the device alone.
    unsigned rescans = 0;            ///< Each rise has the script look at every stream again.
    /// A stream with one of these words waits until it is in `app_routes`.
    std::set<std::string> telltale_words{};
    std::map<std::string, std::optional<pw::Inlet>> app_routes{};  ///< As `AppPlan::routes`.
};

/// The rules as properties of the sinks. So WirePlumber knows them as soon as it knows the sinks,
/// even when it has just restarted, and they go with the daemon.
[[nodiscard]] pw::Properties to_properties(const RoutingRules& rules, const pw::Graph& graph,
                                           Integration integration);

/// The upmixer's gain, if an app that has these `parameters` would be much louder without it.
/// Otherwise 1.
[[nodiscard]] float protective_gain(const Situation& situation, const Parameters& parameters,
                                    const Layout& output, const pw::Fader& output_volume);

}  // namespace upmix::daemon
