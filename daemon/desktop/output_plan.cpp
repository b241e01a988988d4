#include "daemon/desktop/output_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/bitstream/ac3_encoder.hpp"

namespace upmix::daemon {
namespace {

Wiring plan_bitstream(const Layout* layout) {
    const Positions channels = positions_of(layout_named(Ac3Encoder::layout));
    Wiring wiring = plan_wiring(layout, {}, channels);
    if (layout != nullptr && wiring.ports != channels) {
        wiring = plan_wiring(nullptr, {}, channels);
        wiring.problem = fmt::format("output.layout is {}, but AC-3 carries only {}", layout->name,
                                     Ac3Encoder::layout);
    }
    return wiring;
}

}  // namespace

Wiring plan_output(const Settings& settings, const Destination& destination) {
    // A filter's ports are linked by hand, so they must not change with what they are linked to.
    if (settings.node_mode == NodeMode::filter) {
        return plan_wiring(settings.output_layout, settings.channel_map, {});
    }
    if (destination.takes_bitstream) {
        return plan_bitstream(settings.output_layout);
    }
    const Layout* layout = settings.output_layout;
    // Headphones have no crosstalk to cancel, so what was chosen for two speakers is not for them.
    if (destination.is_stereo_headphones() && (layout == nullptr || layout->transaural)) {
        layout = settings.headphones_auto ? &layout_named("headphones") : nullptr;
    }
    const Wiring wiring = plan_wiring(layout, settings.channel_map, destination.ports);
    // The speakers of a device that is away fold into the rest.
    const bool lacks_device =
        !destination.ports.empty() && wiring.ports != destination.ports &&
        std::ranges::any_of(wiring.layout->channels, [&](const Placement& place) {
            return !settings.speaker_devices[index(place.speaker)].device.empty();
        });
    return lacks_device ? plan_wiring(nullptr, settings.channel_map, destination.ports) : wiring;
}

}  // namespace upmix::daemon
