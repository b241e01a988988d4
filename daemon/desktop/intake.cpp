#include "daemon/desktop/intake.hpp"

#include <algorithm>

namespace upmix::daemon {

const pw::Inlet& Intake::inlet_for(std::uint32_t channels) const noexcept {
    const auto fits = [channels](const pw::Inlet& inlet) {
        return std::min<std::size_t>(channels, 3) == std::min<std::size_t>(inlet.ports.size(), 3);
    };
    const auto found = std::ranges::find_if(inlets, fits);
    return found != inlets.end() ? *found : inlets.front();
}

Intake plan_intake(const Settings& settings) {
    const bool sorts_all = settings.input_layout == nullptr;
    const bool is_sink = settings.node_mode == NodeMode::sink;
    // Before a device, the main sink is stereo, so that most streams need no move. As a default
    // sink it must offer surround, or the apps that ask how many channels it has would fold down.
    const bool stereo_first = sorts_all && is_sink && settings.smart;

    Intake intake;
    intake.layout =
        sorts_all ? &layout_named(stereo_first ? "7.1.4" : "7.1") : settings.input_layout;
    intake.side_inputs = is_sink && intake.layout->size() > 2;
    const auto add = [&](const char* name, const char* kind, Positions ports, std::size_t input) {
        const bool main = intake.inlets.empty();
        intake.inlets.push_back({main ? pw::sink_name : name,
                                 std::string(pw::node_description) + (main ? "" : kind),
                                 std::move(ports), input});
    };
    const std::size_t side = intake.layout->size();
    const auto add_stereo = [&] {
        add(pw::stereo_sink_name, " (stereo apps)", {"FL", "FR"}, side);
    };

    if (stereo_first) {
        add_stereo();
    }
    add(pw::surround_sink_name, " (surround apps)", positions_of(*intake.layout), 0);
    if (sorts_all && is_sink && !stereo_first) {
        add_stereo();
    }
    if (intake.side_inputs) {
        add(pw::mono_sink_name, " (mono apps)", {"MONO"}, side + 2);
    }
    return intake;
}

}  // namespace upmix::daemon
