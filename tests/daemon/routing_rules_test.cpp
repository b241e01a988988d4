#include <doctest/doctest.h>

#include "tests/daemon/world.hpp"

namespace upmix::daemon {

TEST_CASE("each number of channels has its inlet") {
    World world;
    const auto inlets = [&](const Layout* layout, bool smart) {
        world.settings.input_layout = layout;
        world.settings.smart = smart;
        world.run();
        std::string names = world.rule("inlets");
        std::ranges::replace(names, '\n', ' ');
        return names;
    };
    const std::string to_six = " upmix.5.1 upmix.5.1 upmix.5.1 upmix.5.1 ";
    CHECK(inlets(nullptr, true) == "upmix.mono upmix" + to_six + "upmix.surround ");
    CHECK(inlets(nullptr, false) == "upmix.mono upmix.stereo" + to_six + "upmix ");
    CHECK(inlets(&layout_named("7.1"), true) == "upmix.mono upmix" + to_six + "upmix ");
    CHECK(inlets(&layout_named("5.1"), true) == "upmix.mono upmix upmix upmix upmix upmix upmix ");
    CHECK(inlets(&layout_named("2.0"), true) == "upmix upmix upmix upmix upmix upmix upmix ");
}

TEST_CASE("apps wait for the daemon only if the device would be over 6 dB louder") {
    World world;
    world.start_manager(Integration::script);
    world.plug("speakers", stereo_ports);
    Parameters& parameters = world.settings.parameters;
    const auto holds = [&] {
        world.run();
        return world.rule("hold-ms") != "0";
    };
    CHECK_FALSE(holds());
    parameters.output.gain_db = -5;
    CHECK_FALSE(holds());
    parameters.speakers[index(Speaker::front_left)].trim_db = -2;
    CHECK_FALSE(holds());
    parameters.speakers[index(Speaker::front_right)].trim_db = -2;
    CHECK(holds());
    parameters = {};
    world.requests.output = pw::Fader{0.4F, false};
    CHECK(holds());
}

TEST_CASE("the sinks are a smart filter, behind all others, only where the script does not run") {
    using namespace std::chrono_literals;
    World world;
    world.settings.smart = true;
    world.start_manager(Integration::script);
    world.plug("speakers", surround_ports);
    world.graph.nodes[world.plug("eq", stereo_ports, 0)].properties = {
        {"filter.smart", "true"}, {"filter.smart.name", "my \"eq\""}};
    world.run();
    CHECK(world.plan.sink_properties.at("filter.smart") == "false");

    // It is away while WirePlumber restarts, and that changes nothing.
    world.stop_manager();
    world.run(1min);
    world.start_manager(Integration::smart_filter);
    world.run(1s);
    CHECK(world.plan.sink_properties.at("filter.smart") == "false");
    world.run(1s);
    CHECK(world.plan.sink_properties.at("filter.smart") == "true");
    CHECK(world.plan.sink_properties.at("filter.smart.after") == R"([ "my \"eq\"" ])");
}

}  // namespace upmix::daemon
