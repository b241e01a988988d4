#include "daemon/desktop/inlet_plan.hpp"

#include <algorithm>
#include <functional>

namespace upmix::daemon {

std::vector<pw::Inlet> plan_inlets(const Settings& settings) {
    const bool is_sink = settings.node_mode == NodeMode::sink;
    const bool sorts_all = settings.input_layout == nullptr;
    // Before a device, the main sink is stereo, as most streams are. As a default sink it must
    // offer surround, or the apps that ask how many channels it has would fold down.
    const bool stereo_first = sorts_all && is_sink && settings.smart;
    const Layout& largest =
        sorts_all ? layout_named(stereo_first ? "7.1.4" : "7.1") : *settings.input_layout;

    std::vector<pw::Inlet> inlets;
    const auto add = [&](const char* name, const char* apps, const Layout& layout) {
        const bool main = inlets.empty();
        inlets.push_back({main ? pw::sink_name : name,
                          std::string(pw::node_description) + (main ? "" : apps), &layout,
                          layout.size() == 1 ? Positions{"MONO"} : positions_of(layout)});
    };
    const auto add_stereo = [&] {
        add(pw::stereo_sink_name, " (stereo apps)", layout_named("2.0"));
    };

    if (stereo_first) {
        add_stereo();
    }
    add(pw::surround_sink_name, " (surround apps)", largest);
    if (!is_sink) {
        return inlets;
    }
    if (sorts_all && !stereo_first) {
        add_stereo();
    }
    // Beside a second pair of surrounds, RL and RR stand much further back than in 5.1.
    if (largest.count(Zone::surround) > 2) {
        add(pw::five_one_sink_name, " (5.1 apps)", layout_named("5.1"));
    }
    if (largest.size() > 2) {
        add(pw::mono_sink_name, " (mono apps)", layout_named("1.0"));
    }
    return inlets;
}

std::vector<const Layout*> engine_inputs(const std::vector<pw::Inlet>& inlets) {
    std::vector<const Layout*> inputs(inlets.size());
    std::ranges::transform(inlets, inputs.begin(), &pw::Inlet::layout);
    std::ranges::sort(inputs, std::greater{}, &Layout::size);
    return inputs;
}

const pw::Inlet& inlet_for(const std::vector<pw::Inlet>& inlets, std::uint32_t channels) noexcept {
    const std::size_t own_size = channels == 0 ? 2 : channels <= 2 ? channels : 6;
    const auto size = [](const pw::Inlet& inlet) { return inlet.ports.size(); };
    const auto own = std::ranges::find(inlets, own_size, size);
    return own != inlets.end() && channels < most_sorted_channels
               ? *own
               : *std::ranges::max_element(inlets, {}, size);
}

}  // namespace upmix::daemon
