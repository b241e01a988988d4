#include <doctest/doctest.h>

#include <algorithm>

#include "cli/control/status.hpp"
#include "cli/setup/diagnosis.hpp"
#include "cli/setup/profiles.hpp"
#include "cli/setup/virtual_surround.hpp"

namespace upmix::cli {
namespace {

/// One card that plays stereo through the sink "speakers".
pw::Graph desktop_with(const std::string& profile, const std::vector<std::string>& others) {
    pw::Graph graph;
    graph.managed = true;
    pw::Graph::Card& card = graph.cards[1] = {1, "alsa_card.pci", "Built-in Audio"};
    card.profile = {0, profile, profile};
    for (const std::string& name : others) {
        const int number = static_cast<int>(card.profiles.size()) + 1;
        card.profiles[number] = {number, name, name, 0, !name.ends_with("extra2")};
    }
    graph.nodes[2] = {2, "2", "speakers", "Audio/Sink", {{"device.id", "1"}}};
    graph.input_ports[3] = {2, 0, "FL"};
    graph.input_ports[4] = {2, 1, "FR"};
    return graph;
}

std::vector<std::string> offered(const pw::Graph& graph) {
    std::vector<std::string> names;
    for (const ProfileOffer& offer : find_profile_offers(graph, "speakers")) {
        std::ranges::transform(offer.profiles, std::back_inserter(names),
                               &pw::Graph::Profile::name);
    }
    return names;
}

}  // namespace

TEST_CASE("the likeliest surround profile is 5.1 on the same socket, with the same microphone") {
    const std::vector<std::string> expected{"output:analog-surround-51+input:analog-stereo",
                                            "output:analog-surround-71+input:analog-stereo",
                                            "output:analog-surround-40+input:analog-stereo",
                                            "output:hdmi-surround+input:analog-stereo"};
    CHECK(offered(desktop_with("output:analog-stereo+input:analog-stereo",
                               {expected[3], expected[2], "output:analog-surround-51", expected[1],
                                "pro-audio", expected[0]})) == expected);
}

TEST_CASE("on HDMI the same socket is preferred, and one with no cable is not offered") {
    CHECK(offered(desktop_with("output:hdmi-stereo-extra1",
                               {"output:hdmi-surround", "output:hdmi-surround-extra2",
                                "output:hdmi-surround71-extra1", "output:hdmi-surround-extra1"})) ==
          std::vector<std::string>{"output:hdmi-surround-extra1", "output:hdmi-surround71-extra1",
                                   "output:hdmi-surround"});
}

TEST_CASE("the doctor finds a stereo profile, a client's upmix and the lack of priority") {
    pw::Graph graph = desktop_with("output:analog-stereo", {"output:analog-surround-51"});
    graph.default_sink = pw::sink_name;
    graph.nodes[5] = {5, "5", pw::sink_name, "Audio/Sink"};
    for (std::uint32_t port = 0; port < 6; ++port) {
        graph.input_ports[10 + port] = {5, port, ""};
    }
    pw::Graph::Node& app = graph.nodes[6] = {6, "6", "player", "Stream/Output/Audio"};
    app.channels = 2;
    app.plays_pcm = true;
    app.upmixes = true;
    graph.links[7] = {6, 5};
    DaemonStatus status;
    status.target = "speakers";

    const auto found = [&] {
        std::string ids;
        for (const Finding& finding : diagnose(graph, status, {})) {
            ids += std::string(finding.id) + ' ';
        }
        return ids;
    };
    CHECK(found() == "profile client-upmix real-time ");
    app.upmixes = false;
    status.real_time = true;
    graph.input_ports[8] = {2, 2, "FC"};
    CHECK(found().empty());
}

TEST_CASE("a no to virtual surround costs no speaker, and no surround on headphones") {
    using Texts = std::vector<std::string>;
    const Positions pair{"FL", "FR"};
    DaemonStatus status;
    Settings settings;
    CHECK(settings_for_answer("no", status, settings, pair) == Texts{"output.layout=2.0"});
    CHECK(settings_for_answer("no", status, settings, {"FL", "FR", "LFE"}) ==
          Texts{"output.layout=auto"});
    CHECK(settings_for_answer("no", status, settings, {"FL", "FR", "RL", "RR"}).empty());
    settings.headphones_auto = true;
    CHECK(settings_for_answer("no", status, settings, pair) == Texts{"output.layout=auto"});
    status.headphones = true;
    CHECK(settings_for_answer("no", status, settings, pair) == Texts{"output.layout=2.0"});
}

TEST_CASE("a yes to virtual surround is taken only from a device that can play it") {
    DaemonStatus status;
    const auto answer = [&status](const std::string& word, const Positions& ports) {
        return settings_for_answer(word, status, {}, ports).back();
    };
    CHECK(answer("television", {"FL", "FR", "LFE"}) == "virtual.span_deg=20");
    CHECK_THROWS(answer("laptop", {}));
    CHECK_THROWS(answer("headphones", {"MONO"}));
    CHECK_THROWS(answer("desk", {"FL", "FR", "RL", "RR"}));
    status.headphones = true;
    CHECK_THROWS(answer("laptop", {"FL", "FR"}));
    CHECK(answer("headphones", {"FL", "FR"}) == "output.layout=headphones");
}

TEST_CASE("the status says when nothing is upmixed, with the remedy for the device") {
    DaemonStatus status;
    const auto says = [&status](std::string_view text) {
        return status_text(status).find(text) != std::string::npos;
    };
    status.layout = "2.0";
    CHECK_FALSE(says("nothing is upmixed"));
    status.target = "device";
    CHECK((says("nothing is upmixed") && says("--virtual laptop")));
    status.headphones = true;
    CHECK(says("--virtual headphones"));
    for (const char* layout : {"headphones", "virtual", "5.1"}) {
        status.layout = layout;
        CHECK_FALSE(says("nothing is upmixed"));
    }
}

}  // namespace upmix::cli
