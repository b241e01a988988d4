#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <random>

#include "tests/daemon/world.hpp"

namespace upmix::daemon {
namespace {

using namespace std::chrono_literals;

constexpr std::array all_integrations{Integration::none, Integration::smart_filter,
                                      Integration::script};

/// As `upmix setup` does.
void set_up(World& world, Integration integration) {
    if (integration == Integration::none) {
        world.choose_default(pw::sink_name);
    } else {
        world.settings.smart = true;
    }
}

void start_set_up(World& world, Integration integration) {
    world.start_manager(integration);
    world.plug("speakers", surround_ports);
    set_up(world, integration);
    world.run(5s);
}

}  // namespace

TEST_CASE("every order of the same events ends in the same routing") {
    for (const Integration integration : all_integrations) {
        const std::array<std::function<void(World&)>, 6> events{
            [&](World& world) { world.start_manager(integration); },
            [&](World& world) { set_up(world, integration); },
            [](World& world) { world.plug("speakers", surround_ports); },
            [](World& world) { world.start_app("film", 6); },
            [](World& world) { world.start_app("alert", 1); },
            [](World& world) { world.start_app("music", 2); }};
        std::array<std::size_t, events.size()> order{};
        std::iota(order.begin(), order.end(), 0);
        do {
            World world;
            for (const std::size_t event : order) {
                events[event](world);
                world.run(100ms);
            }
            world.run(5s);
            const bool scripted = integration == Integration::script;
            const bool stereo_is_main = integration != Integration::none;
            REQUIRE(world.heard_on() == "speakers");
            REQUIRE(world.plan.speakers.wiring.layout->name == "5.1");
            REQUIRE(world.node.sinks.size() == (scripted ? 4 : 6));
            REQUIRE(world.target_of("film") == (scripted ? "none" : "upmix.5.1"));
            REQUIRE(world.target_of("alert") == (scripted ? "none" : "upmix.mono"));
            REQUIRE(world.target_of("music") == (stereo_is_main ? "none" : "upmix.stereo"));
            REQUIRE((!scripted || world.moves == 0));
            REQUIRE(world.log.empty());
            REQUIRE_FALSE(world.wakes);
        } while (std::ranges::next_permutation(order).found);
    }
}

TEST_CASE("after any random events the output plays to a device, and no sink in use was closed") {
    const std::array<const Layout*, 4> layouts{nullptr, &layout_named("2.0"), &layout_named("5.1"),
                                               &layout_named("7.1")};
    for (unsigned seed = 0; seed < 90; ++seed) {
        INFO("seed ", seed);
        std::mt19937 random(seed);
        const Integration integration = all_integrations[seed % all_integrations.size()];
        World world;
        start_set_up(world, integration);
        const auto toggle = [&](const std::string& name, const std::function<void()>& add) {
            world.find(name) != nullptr ? world.remove(name) : add();
        };
        const std::string app = "app";
        const std::array<std::function<void()>, 9> events{
            [&] { toggle("headset", [&] { world.plug("headset", stereo_ports, 2000); }); },
            [&] { toggle("usb", [&] { world.plug("usb", surround_ports, 10); }); },
            [&] {
                toggle("easyeffects_sink",
                       [&] { world.plug("easyeffects_sink", stereo_ports, 0); });
            },
            [&] { toggle(app, [&] { world.start_app(app, 1 + random() % 8); }); },
            [&] { world.settings.input_layout = layouts[random() % layouts.size()]; },
            [&] { world.settings.output_target = random() % 2 == 0 ? "usb" : ""; },
            [&] { world.graph.managed ? world.stop_manager() : world.start_manager(integration); },
            [&] {
                if (world.find(app) != nullptr) {
                    world.link(app, pw::sink_name);
                }
            },
            [&] {
                if (world.find(app) != nullptr && world.graph.managed) {
                    world.route(app, random() % 2 == 0);
                }
            }};
        for (int count = 0; count < 60; ++count) {
            events[random() % events.size()]();
            world.run(std::chrono::milliseconds(random() % 2000));
            REQUIRE((world.heard_on().empty() != world.graph.managed));
            REQUIRE_FALSE(pw::is_our_sink(world.heard_on()));
            REQUIRE(world.plan.fault.empty());
        }
        world.start_manager(integration);
        world.remove(app);
        world.run(5s);
        const bool named = world.settings.output_target == "usb" && world.find("usb") != nullptr;
        CHECK((!named || world.heard_on() == "usb"));
        CHECK(world.heard_on() != "easyeffects_sink");
        // The volume keys act on the default sink.
        CHECK(
            (world.graph.default_sink == world.heard_on() || world.graph.default_sink == "upmix"));
        CHECK(world.sinks_closed_in_use == 0);
        CHECK(std::ranges::none_of(world.node.sinks, &pw::NodeReport::Sink::draining));
        CHECK_FALSE(world.wakes);
    }
}

TEST_CASE("an effects host that plays past the upmixer is told the default again, a few times") {
    for (const Integration integration : {Integration::none, Integration::script}) {
        World world;
        start_set_up(world, integration);
        world.plug("easyeffects_sink", stereo_ports, 0);
        world.link("easyeffects_sink", "speakers");
        world.run(1500ms);
        CHECK(world.default_repeats == 1);
        world.link("easyeffects_sink", pw::sink_name);
        world.run(1min);
        CHECK(world.default_repeats == 1);
        world.link("easyeffects_sink", "speakers");
        world.run(1min);
        CHECK(world.default_repeats == 4);
        CHECK(world.graph.default_sink == pw::sink_name);
    }
}

TEST_CASE("a sink that a setting has replaced stays until its app has left it") {
    World world;
    start_set_up(world, Integration::none);
    world.start_app("film", 8);
    world.link("film", pw::sink_name);
    const pw::ObjectId old = world.graph.find_sink(pw::sink_name)->id;
    world.settings.input_layout = &layout_named("5.1");
    world.run(1min);
    REQUIRE(world.graph.find(old) != nullptr);
    CHECK(world.target_of("film") == world.graph.find_sink(pw::sink_name)->serial);

    world.link("film", pw::sink_name);
    world.run();
    CHECK(world.graph.find(old) == nullptr);
    CHECK(world.target_of("film") == "none");
}

TEST_CASE("apps go to the device before the sinks give way to a filter") {
    World world;
    start_set_up(world, Integration::none);
    world.start_app("music", 8);
    world.link("music", pw::sink_name);
    world.settings.node_mode = NodeMode::filter;
    world.run();
    CHECK(world.target_of("music") == "speakers");
    CHECK_FALSE(world.plan.shape.filter);
    world.link("music", "speakers");
    world.run();
    CHECK(world.plan.shape.filter);
    CHECK(world.graph.metadata.empty());
}

TEST_CASE("an app that is switched off follows the device, alone, and is remembered by name") {
    World world;
    start_set_up(world, Integration::none);
    world.start_app("first", 2);
    world.start_app("second", 2);
    world.run();
    world.route("first", false);
    world.plug("headset", stereo_ports, 2000);
    world.run();
    CHECK(world.target_of("first") == "headset");
    CHECK(world.target_of("second") == pw::stereo_sink_name);

    SavedState saved;
    saved.app_choices = world.notes["apps"];
    World later(saved);
    start_set_up(later, Integration::script);
    CHECK(later.rule("apps-out") == "first\n");
}

TEST_CASE("a named target is the default with the script, and borrows the default without") {
    for (const Integration integration : {Integration::smart_filter, Integration::script}) {
        World world;
        start_set_up(world, integration);
        world.choose_default("speakers");
        world.plug("usb", stereo_ports, 1);
        world.settings.output_target = "usb";
        world.run();
        const bool scripted = integration == Integration::script;
        CHECK(world.graph.default_sink == (scripted ? "usb" : "upmix"));
        CHECK(world.graph.configured_sink == (scripted ? "speakers" : "upmix"));
        world.settings.output_target.clear();
        world.run();
        CHECK(world.graph.default_sink == "speakers");
        CHECK(world.heard_on() == "speakers");
    }
}

TEST_CASE("the sinks' volume is the device's, and the output's own is saved once it rests") {
    World world;
    start_set_up(world, Integration::script);
    world.requests = {pw::Fader{0.25F, false}, pw::Fader{0.5F, true}};
    world.run();
    CHECK(world.find("speakers")->volume.level() == 0.25F);
    CHECK(world.plan.faders.gain == 1);
    CHECK(world.plan.faders.output == pw::Fader{0.5F, true});
    CHECK(world.notes.empty());
    world.run(1s);
    CHECK(world.notes["output-volume"] == Notes{{"level", "0.5"}, {"mute", "true"}});
}

TEST_CASE("the output leaves the device to an exclusive player, and returns after it") {
    World world;
    start_set_up(world, Integration::script);
    world.graph.nodes[world.start_app("player", 2)].properties["node.exclusive"] = "true";
    world.run();
    CHECK(world.heard_on().empty());
    world.link("player", "speakers");
    world.run(1min);
    CHECK(world.plan.device_holder == "player");
    world.remove("player");
    world.run();
    CHECK(world.heard_on() == "speakers");
}

}  // namespace upmix::daemon
