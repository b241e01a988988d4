#include <doctest/doctest.h>

#include <algorithm>

#include "cli/setup/diagnosis.hpp"
#include "cli/setup/profiles.hpp"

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

}  // namespace upmix::cli
