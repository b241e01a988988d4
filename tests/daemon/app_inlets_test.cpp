#include <doctest/doctest.h>

#include <random>

#include "tests/daemon/world.hpp"

namespace upmix::daemon {
namespace {

using namespace std::chrono_literals;

void give_rule(World& world, const std::string& name) {
    world.apps = {{{name, "", {Assignment("surround.direct", 1.0)}}}, {}, {}, world.settings};
}

void set_up_desktop(World& world, Integration integration) {
    world.settings.smart = true;
    world.start_manager(integration);
    world.plug("speakers", surround_ports);
    if (integration == Integration::none) {
        world.choose_default(pw::sink_name);
    }
    world.run(2s);
}

/// As the script would read it: "none" while the stream has to wait, or has no telltale word.
std::string route_of(const World& world, const std::string& app) {
    const auto route = world.plan.apps.routes.find(world.find(app)->serial);
    return route == world.plan.apps.routes.end() ? "none"
           : route->second                       ? route->second->name
                                                 : "shared";
}

}  // namespace

TEST_CASE("an app's inlet comes with its stream, and goes a while after it") {
    World world;
    give_rule(world, "radio");
    set_up_desktop(world, Integration::script);
    const pw::ObjectId output = world.node.output;
    CHECK(world.plan.apps.inlets.empty());

    for (const char* name : {"radio", "radio-like", "music", "Mumble"}) {
        world.start_app(name, 2);
    }
    world.run();
    CHECK(route_of(world, "radio") == "upmix.app-1");
    CHECK(route_of(world, "radio-like") == "shared");
    CHECK(route_of(world, "music") == "none");
    CHECK(route_of(world, "Mumble") == "upmix.calls");
    CHECK(world.plan.apps.inputs[0].parameters.plain);
    CHECK(world.plan.apps.inputs[1].parameters.surround.direct == 1);

    world.remove("radio");
    world.run(4s);
    CHECK(world.find("upmix.app-1") != nullptr);
    world.run(2s);
    CHECK(world.find("upmix.app-1") == nullptr);
    CHECK(world.plan.apps.inputs[1].layout == nullptr);
    CHECK(world.node.output == output);
}

TEST_CASE("an app that gets a rule in mid-sound is faded out first, unless others would be too") {
    for (const bool alone : {true, false}) {
        World world;
        set_up_desktop(world, Integration::script);
        world.start_app("radio", 2);
        world.start_app("music", 2);
        world.link("radio", "upmix");
        world.link("music", alone ? "speakers" : "upmix");
        world.run(2s);
        give_rule(world, "radio");
        world.run();
        CHECK(world.plan.apps.gates.contains("upmix") == alone);
        CHECK(route_of(world, "radio") == (alone ? "shared" : "upmix.app-1"));
        world.run(500ms);
        CHECK(route_of(world, "radio") == "upmix.app-1");
        // Even if it cannot be moved, it is not left silent.
        world.run(1s);
        CHECK(world.plan.apps.gates.empty());

        world.link("radio", "upmix.app-1");
        world.apps = {};
        world.run(1min);
        CHECK(route_of(world, "radio") == "upmix.app-1");
        CHECK(world.plan.apps.inputs[1].parameters == Parameters{});
    }
}

TEST_CASE("apps beyond the last slot share an inlet, and calls keep theirs") {
    World world;
    give_rule(world, "app*");
    set_up_desktop(world, Integration::script);
    for (std::size_t number = 0; number < 9; ++number) {
        world.start_app("app" + std::to_string(number), 2);
    }
    world.start_app("zoom", 1);
    world.run(1s);
    CHECK(route_of(world, "app8") == "shared");
    CHECK(route_of(world, "zoom") == "upmix.mono-calls");
    CHECK(std::ranges::count_if(world.log, [](const std::string& line) {
              return line.starts_with("\"app8\" plays with the general settings");
          }) == 1);
}

TEST_CASE("in any order of events each app reaches its inlet, and none in use is closed") {
    for (unsigned seed = 0; seed < 30; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        World world;
        set_up_desktop(world, Integration::none);
        CHECK(world.find(pw::calls_sink_name) != nullptr);
        const std::array<std::string, 3> names{"radio", "film", "zoom"};
        const auto follow_targets = [&] {
            for (const std::string& name : names) {
                if (world.find(name) != nullptr) {
                    const pw::Graph::Node* sink = world.graph.resolve(world.target_of(name));
                    world.link(name, sink != nullptr ? sink->name : pw::sink_name);
                }
            }
        };
        for (int event = 0; event < 30; ++event) {
            const std::string& name = names[random() % names.size()];
            if (const auto kind = random() % 5; kind == 0) {
                give_rule(world, name);
            } else if (kind == 1) {
                world.settings.input_layout = random() % 2 == 0 ? nullptr : &layout_named("5.1");
            } else if (world.find(name) != nullptr) {
                world.remove(name);
            } else {
                world.start_app(name, name == "film" ? 6 : 2);
            }
            world.run(1s * (random() % 7));
            follow_targets();
        }
        world.run(1s);
        for (const std::string& name : names) {
            if (world.find(name) != nullptr &&
                world.apps.sound_of({name}).origin != AppSound::Origin::general) {
                CHECK(world.target_of(name) == route_of(world, name));
            }
            world.remove(name);
        }
        world.run(6s);
        CHECK(world.plan.apps.inlets.size() == 2);
        CHECK(world.sinks_closed_in_use == 0);
    }
}

}  // namespace upmix::daemon
