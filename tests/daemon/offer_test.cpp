#include <doctest/doctest.h>

#include <map>
#include <random>

#include "daemon/desktop/output_plan.hpp"
#include "daemon/offer/offer_policy.hpp"
#include "tests/daemon/world.hpp"

namespace upmix::daemon {
namespace {

using Decision = OfferPolicy::Decision;

struct OfferScene {
    /// Any device but "speakers" is a pair of headphones.
    Decision play_on(const std::string& section) {
        status.target = section.substr(0, section.find(':'));
        status.traits = {section, "Title", section != "speakers"};
        status.output = &layout_named("2.0");
        return policy.update(status, settings, file);
    }

    void answer(const std::string& section) {
        file.devices.push_back({section, {parse_assignment("output.layout=2.0")}});
    }

    OfferPolicy policy{Notes{}};
    Status status;
    Settings settings;
    ConfigFile file;
};

}  // namespace

TEST_CASE_FIXTURE(OfferScene, "new headphones get one offer, which goes when they do") {
    CHECK(play_on("speakers") == Decision::none);
    CHECK(play_on("cans") == Decision::show);
    policy.shown();
    CHECK(play_on("") == Decision::none);
    CHECK(play_on("cans") == Decision::none);
    CHECK(policy.device() == "cans");
    CHECK(play_on("speakers") == Decision::withdraw);
    CHECK(play_on("cans") == Decision::none);

    policy = OfferPolicy(policy.offered());
    CHECK(play_on("cans") == Decision::none);
    CHECK(play_on("buds") == Decision::show);
}

TEST_CASE_FIXTURE(OfferScene, "an offer that no desktop showed is made when one starts") {
    CHECK(play_on("cans") == Decision::show);
    CHECK(play_on("cans") == Decision::none);
    policy.desktop_started();
    CHECK(play_on("cans") == Decision::show);
    policy.shown();
    policy.desktop_started();
    CHECK(play_on("cans") == Decision::none);
}

TEST_CASE_FIXTURE(OfferScene, "an answer from elsewhere ends the offer") {
    CHECK(play_on("bluez.1") == Decision::show);
    answer("bluez.*");
    CHECK(play_on("bluez.1") == Decision::withdraw);
    CHECK(play_on("bluez.2") == Decision::none);
}

TEST_CASE_FIXTURE(OfferScene, "an answer for a laptop's speakers is none for its jack") {
    answer("laptop");
    CHECK(play_on("laptop:headphones") == Decision::show);
    answer("laptop:headphones");
    CHECK(play_on("laptop:headphones") == Decision::withdraw);
}

TEST_CASE_FIXTURE(OfferScene, "nobody is offered what they have chosen, or link by hand") {
    SUBCASE("for all headphones") {
        settings.headphones_auto = true;
    }
    SUBCASE("for all devices") {
        settings.output_layout = &layout_named("headphones");
    }
    SUBCASE("a filter") {
        settings.node_mode = NodeMode::filter;
    }
    CHECK(play_on("cans") == Decision::none);
}

TEST_CASE_FIXTURE(OfferScene, "in any order of events, no device is shown two offers") {
    const std::vector<std::string> devices{"", "speakers", "cans", "buds", "speakers:headphones"};
    std::mt19937 random(1);
    std::map<std::string, int> shown;
    for (int event = 0; event < 1000; ++event) {
        if (random() % 5 == 0) {
            policy.desktop_started();
        } else if (random() % 5 == 0) {
            policy = OfferPolicy(policy.offered());
        }
        if (play_on(devices[random() % devices.size()]) == Decision::show && random() % 4 == 0) {
            policy.shown();
            ++shown[policy.device()];
        }
    }
    CHECK(shown ==
          std::map<std::string, int>{{"buds", 1}, {"cans", 1}, {"speakers:headphones", 1}});
}

TEST_CASE("a device's section follows its jack") {
    World world;
    world.start_manager(Integration::script);
    const pw::ObjectId sink = world.plug("laptop", stereo_ports);
    constexpr pw::ObjectId card = 900;
    world.graph.nodes[sink].properties["device.id"] = std::to_string(card);
    world.graph.nodes[sink].properties["card.profile.device"] = "0";
    const auto section_on = [&](const std::string& port) {
        world.graph.cards[card].routes[0].name = port;
        world.run(std::chrono::seconds{1});
        return world.section();
    };
    CHECK(section_on("analog-output-speaker") == "laptop");
    CHECK(section_on("analog-output-headphones") == "laptop:headphones");
    CHECK(section_on("analog-output-speaker") == "laptop");
    world.graph.cards[card].form_factor = "headset";
    CHECK(section_on("analog-output-headphones") == "laptop");
}

TEST_CASE("virtual surround for two speakers never plays on headphones") {
    Settings settings;
    settings.output_layout = &layout_named("virtual");
    CHECK(plan_output(settings, {stereo_ports, false}).layout->name == "virtual");
    CHECK(plan_output(settings, {stereo_ports, true}).layout->name == "2.0");
    settings.headphones_auto = true;
    CHECK(plan_output(settings, {stereo_ports, true}).layout->name == "headphones");
}

}  // namespace upmix::daemon
