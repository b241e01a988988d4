#include <doctest/doctest.h>

#include "tests/daemon/world.hpp"

namespace upmix::daemon {
namespace {

using namespace std::chrono_literals;

struct Playing : World {
    Playing() {
        settings.smart = true;
        start_manager(Integration::script);
        plug("speakers", surround_ports);
        start_app("music", 2);
        run();
        link("music", pw::sink_name);
        run(10s);
    }

    /// For this long, the script takes the app wherever the rules say.
    void follow_rules(Clock::duration duration) {
        for (auto done = 0ms; done < duration; done += 100ms) {
            link("music", plan.shape.inlets.empty() ? "speakers" : pw::sink_name);
            run(100ms);
        }
    }
};

}  // namespace

TEST_CASE("the session manager is asked again and again to link a stream, but not for ever") {
    Playing world;
    const auto rescans = [&] { return std::stoi(world.rule("rescans")); };
    const int before = rescans();
    world.start_app("filter", 2);
    world.run(1200ms);
    CHECK(rescans() == before + 2);
    world.run(60s);
    CHECK(rescans() == before + 6);

    world.start_app("game", 2);
    world.run(700ms);
    world.link("game", pw::sink_name);
    world.run(60s);
    CHECK(rescans() == before + 7);
}

TEST_CASE("sound that gets through is left alone, and so is a paused app") {
    Playing world;
    world.run(1h);
    world.graph.nodes[world.find("music")->id].state = pw::Graph::Node::State::idle;
    world.blocks_flow = false;
    world.run(1h);
    CHECK(world.log.empty());
    CHECK_FALSE(world.wakes);
}

TEST_CASE("each kind of fault is named and mended within 2 s") {
    Playing world;
    std::string cause;
    std::vector<std::string> suspended;
    SUBCASE("a lost link") {
        world.graph.links.erase(world.graph.links.begin());
        cause = "the output has lost a link to speakers; linking it again";
    }
    SUBCASE("an output in error") {
        world.graph.nodes[world.node.output].state = pw::Graph::Node::State::error;
        world.graph.nodes[world.node.output].error = "EIO";
        cause = "the output is in error: EIO; replacing the output";
    }
    SUBCASE("an app's link in error") {
        world.graph.links.rbegin()->second.state = pw::Graph::Link::State::error;
        cause = "an app's link to upmix has failed; replacing the streams";
    }
    SUBCASE("a sink that has been in error, and runs again") {
        world.graph.nodes[world.find(pw::sink_name)->id].error = "EIO";
        cause = "upmix is in error: EIO; replacing the streams";
    }
    SUBCASE("an app's link that never starts") {
        world.graph.links.rbegin()->second.state = pw::Graph::Link::State::idle;
        cause = "an app's link to upmix has not started; replacing the streams";
    }
    SUBCASE("a stall") {
        world.blocks_flow = false;
        cause = "upmix receives nothing of what apps play; replacing the streams";
    }
    SUBCASE("a filter that has stalled") {
        world.graph.nodes[world.find("music")->id].properties["node.link-group"] = "eq";
        world.blocks_flow = false;
        cause = "upmix receives nothing of what apps play; replacing the streams";
        suspended = {"music"};
    }
    world.run(1300ms);
    CHECK(world.log.at(0) == cause);
    CHECK(world.suspended == suspended);
    world.blocks_flow = true;
    world.follow_rules(5s);
    CHECK(world.log == std::vector<std::string>{cause, "the sound gets through again"});
    CHECK(world.plan.fault.empty());
    CHECK(world.graph.links.size() == surround_ports.size() + 1);
}

TEST_CASE("what cannot be mended makes it step aside, each time for longer") {
    for (const bool stalls : {false, true}) {
        Playing world;
        world.settings.parameters.output.gain_db = -30;
        world.blocks_flow = !stalls;
        world.links_hold = stalls;
        std::erase_if(world.graph.links, [&](const auto& link) {
            return !stalls && link.second.from == world.node.output;
        });
        world.follow_rules(7s);
        REQUIRE(world.node.sinks.empty());
        CHECK(world.rule("inlets").empty());
        CHECK(world.rule("hold-ms") == "0");
        CHECK(world.find("speakers")->volume.level() == doctest::Approx(0.031623));
        CHECK(world.plan.fault.starts_with("apps play straight to the device"));

        world.follow_rules(2min);
        CHECK(std::ranges::count(world.log, "trying the upmixer again") == 3);
        world.blocks_flow = world.links_hold = true;
        world.follow_rules(2min);
        CHECK(world.heard_on() == "speakers");
        CHECK(world.find("speakers")->volume.level() == 1);
        CHECK(world.plan.fault.empty());
    }
}

TEST_CASE("an app is started again after it was suspended in play, but not after a pause") {
    Playing world;
    pw::Graph::Node& app = world.graph.nodes[world.find("music")->id];
    for (const std::size_t restarts : {1U, 2U}) {
        ++app.suspensions;
        world.run(10s);
        CHECK(world.restarted == std::vector<std::string>(restarts, "music"));
    }
    app.state = pw::Graph::Node::State::idle;
    world.run(10s);
    ++app.suspensions;
    app.state = pw::Graph::Node::State::running;
    world.run(10s);
    CHECK(world.restarted.size() == 2);
}

TEST_CASE("a device in error is named, and nothing is replaced for it") {
    Playing world;
    const pw::ObjectId output = world.node.output;
    pw::Graph::Node& device = world.graph.nodes[world.find("speakers")->id];
    device.state = pw::Graph::Node::State::error;
    device.error = "busy";
    world.run(1min);
    CHECK(world.log == std::vector<std::string>{"speakers reports an error: busy"});
    CHECK(world.node.output == output);
}

}  // namespace upmix::daemon
