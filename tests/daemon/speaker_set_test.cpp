#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "tests/daemon/world.hpp"

namespace upmix::daemon {
namespace {

using namespace std::chrono_literals;
using enum Speaker;

struct Laptop : World {
    Laptop() {
        settings.smart = true;
        start_manager(Integration::script);
        plug("laptop", stereo_ports);
    }

    void send(std::initializer_list<Speaker> speakers, const std::string& device) {
        for (const Speaker speaker : speakers) {
            settings.speaker_devices[index(speaker)].device = device;
        }
    }
    pw::Volume& volume(const std::string& device) { return graph.nodes[find(device)->id].volume; }

    /// Each link of the output, as "RL>usb:FL", in the order of its ports.
    [[nodiscard]] std::string links() const {
        std::map<pw::PortPair, std::string> sorted;
        for (const auto& [id, link] : graph.links) {
            if (link.from == node.output) {
                sorted[link.ports] = graph.output_ports.at(link.ports.first).position + '>' +
                                     graph.find(link.to)->name + ':' +
                                     graph.input_ports.at(link.ports.second).position;
            }
        }
        std::string text;
        for (const auto& [ports, one] : sorted) {
            text += (text.empty() ? "" : " ") + one;
        }
        return text;
    }
    [[nodiscard]] SpeakerParameters fitted(Speaker speaker) const {
        return plan.speakers.applied_to(settings.parameters).speakers[index(speaker)];
    }
    [[nodiscard]] std::string_view layout() const { return plan.speakers.wiring.layout->name; }
};

}  // namespace

TEST_CASE("a second device plays the rear pair while it is there") {
    Laptop world;
    world.send({rear_left, rear_right}, "usb");
    world.settings.output_layout = &layout_named("4.0");
    for (int visit = 0; visit < 2; ++visit) {
        world.plug("usb", stereo_ports, 1);
        world.run(10s);
        CHECK(world.layout() == "4.0");
        CHECK(world.links() == "FL>laptop:FL FR>laptop:FR RL>usb:FL RR>usb:FR");
        CHECK(world.heard_on() == "laptop");
        world.remove("usb");
        world.run(10s);
        CHECK(world.layout() == "2.0");
        CHECK(world.links() == "FL>laptop:FL FR>laptop:FR");
    }
    CHECK(world.plan.problem.empty());
    CHECK(world.log.empty());
    CHECK_FALSE(world.wakes);
}

TEST_CASE("a mono device is the centre, the subwoofer or both rears") {
    Laptop world;
    world.plug("box", {"MONO"}, 1);
    for (const auto& [speaker, layout] : {std::pair{centre, "3.0"}, {lfe, "2.1"}}) {
        world.send({speaker}, "box");
        world.run();
        CHECK(world.layout() == layout);
        CHECK(world.fitted(speaker).trim_db == 0);
        world.send({speaker}, "");
    }
    world.send({rear_left, rear_right}, "box");
    world.run();
    CHECK(world.links() == "FL>laptop:FL FR>laptop:FR RL>box:MONO RR>box:MONO");
    CHECK(world.fitted(rear_left).trim_db == doctest::Approx(-3.01).epsilon(0.01));
}

TEST_CASE("ports can be named, and the main device can give up its own speakers") {
    Laptop world;
    world.plug("usb", stereo_ports, 1);
    world.send({front_left, front_right}, "usb");
    world.settings.speaker_devices[index(front_left)].port = "fr";
    world.run();
    CHECK(world.links() == "FL>usb:FR FR>usb:FL TC>laptop:FL");
    world.send({centre}, "laptop");
    world.run();
    CHECK(world.links() == "FL>usb:FR FR>usb:FL FC>laptop:FL");

    world.settings.speaker_devices[index(front_left)].port = "AUX7";
    world.run();
    CHECK(world.plan.problem == R"(speakers.fl.port is "AUX7", but on usb it must be FL or FR)");
}

TEST_CASE("a speaker that the layout leaves out is named") {
    Laptop world;
    world.plug("usb", stereo_ports, 1);
    world.send({rear_left}, "usb");
    world.run();
    CHECK(world.plan.problem.starts_with("speakers.rl.device is set, but no layout"));
    world.send({rear_right}, "usb");
    world.settings.output_layout = &layout_named("2.0");
    world.run();
    CHECK(world.plan.problem.ends_with("set output.layout to auto"));
}

TEST_CASE("headphones play alone, and so does the rear pair's device as the default") {
    Laptop world;
    world.plug("usb", stereo_ports, 1);
    world.graph.nodes[world.plug("phones", stereo_ports, 1)].properties["device.form-factor"] =
        "headphone";
    world.send({rear_left, rear_right}, "usb");
    for (const std::string device : {"phones", "usb"}) {
        world.choose_default(device);
        world.run(1s);
        CHECK(world.links() == fmt::format("FL>{0}:FL FR>{0}:FR", device));
    }
}

TEST_CASE("the latencies that devices report add to the speakers' own lags") {
    Laptop world;
    const pw::ObjectId far = world.plug("bluetooth", stereo_ports, 1);
    for (auto& [id, port] : world.graph.input_ports) {
        port.latency = port.node == far ? pw::DeviceLatency{.ns = 180'000'000}
                                        : pw::DeviceLatency{.quanta = 1, .frames = 416};
    }
    world.send({rear_left, rear_right}, "bluetooth");
    world.settings.parameters.speakers[index(rear_left)].lag_ms = 20;
    world.run();
    CHECK(world.plan.speakers.soonest_ms == doctest::Approx(30));
    CHECK(world.fitted(front_left).lag_ms == 0);
    CHECK(world.fitted(rear_left).lag_ms == doctest::Approx(170));
    CHECK(world.fitted(rear_right).lag_ms == doctest::Approx(150));
}

TEST_CASE("a device that does not take the volume gets only silence") {
    Laptop world;
    world.volume("laptop").channels = {0.1F, 0.1F};
    world.plug("usb", stereo_ports, 1);
    world.volumes_hold = false;
    world.send({rear_left, rear_right}, "usb");
    world.run(5s);
    CHECK(world.links() == "FL>laptop:FL FR>laptop:FR TC>usb:FL");
    world.volumes_hold = true;
    world.run(1400ms);  // It is asked every 0.7 s, and must then keep the volume for as long.
    CHECK(world.layout() == "4.0");
}

TEST_CASE("a new device gets only silence while the session manager may restore its volume") {
    Laptop world;
    world.volume("laptop").channels = {0.1F, 0.1F};
    world.send({rear_left, rear_right}, "usb");
    world.plug("usb", stereo_ports, 1);
    world.run(100ms);
    REQUIRE(world.volume("usb").level() == doctest::Approx(0.1));
    world.volume("usb").channels = {1, 1};
    for (int look = 0; look < 20; ++look) {
        REQUIRE((world.layout() == "2.0" || world.volume("usb").level() < 0.101F));
        world.run(100ms);
    }
    CHECK(world.layout() == "4.0");
}

TEST_CASE("the other device follows the volume, and is never left louder") {
    for (unsigned seed = 0; seed < 20; ++seed) {
        CAPTURE(seed);
        std::mt19937 random(seed);
        const auto any_level = [&] { return std::uniform_real_distribution(0.01F, 1.0F)(random); };
        Laptop world;
        world.send({rear_left, rear_right}, "usb");
        world.plug("usb", stereo_ports, 1);
        const float first = any_level();
        world.volume("usb").channels.assign(2, first);
        world.run(1s);
        float share = first;
        for (int event = 0; event < 20; ++event) {
            const float level = any_level();
            if (const auto kind = random() % 4; kind == 0) {
                world.volume("laptop").channels.assign(2, level);
            } else if (kind == 1) {
                world.volume("laptop").mute = !world.volume("laptop").mute;
            } else if (kind == 2) {
                world.volume("usb").channels.assign(2, level);
                share = std::min(level / world.volume("laptop").level(), 1.0F);
            } else {
                world.remove("usb");
                world.run(1s);
                world.plug("usb", stereo_ports, 1);
            }
            world.run(1s);
            REQUIRE(world.volume("usb").mute == world.volume("laptop").mute);
            REQUIRE(world.volume("usb").level() / world.volume("laptop").level() ==
                    doctest::Approx(share).scale(0).epsilon(0.07));
            REQUIRE(world.layout() == "4.0");
        }
    }
}

}  // namespace upmix::daemon
