#include "engine/wiring.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <random>
#include <set>

#include "config/channel_map.hpp"

namespace upmix {
namespace {

using PortNumbers = std::vector<std::size_t>;

Wiring wire(const Positions& device, std::string_view layout = "auto", std::string_view map = "") {
    return plan_wiring(find_layout(layout), parse_channel_map(map), device);
}

Positions aux_ports(std::size_t count) {
    Positions ports;
    for (std::size_t port = 0; port < count; ++port) {
        ports.push_back("AUX" + std::to_string(port));
    }
    return ports;
}

}  // namespace

TEST_CASE("virtual surround takes the subwoofer of a device that has one") {
    const auto wired = [](const ChannelMap& map, const Positions& ports) {
        return plan_wiring(&layout_named("virtual"), map, ports).layout->name;
    };
    CHECK(wired({}, {"FL", "FR"}) == "virtual");
    CHECK(wired({}, {"FL", "FR", "FC", "LFE", "RL", "RR"}) == "virtual-2.1");
    CHECK(wired({}, {"AUX0", "AUX1", "AUX2"}) == "virtual");
    CHECK(wired({Speaker::lfe, Speaker::front_left, Speaker::front_right},
                {"AUX0", "AUX1", "AUX2"}) == "virtual-2.1");
}

TEST_CASE("auto finds each layout from its own ports") {
    for (const Layout& layout : all_layouts()) {
        if (!layout.is_virtual()) {
            CHECK(wire(positions_of(layout)).layout == &layout);
        }
    }
    CHECK(wire({"FL", "FR", "FC", "LFE", "SL", "SR", "TSL", "TSR"}).layout->name == "5.1.2");
    CHECK(wire({"MONO"}).layout->name == "1.0");
    CHECK(wire({}).layout->name == "5.1");
}

TEST_CASE("the output takes the device's ports in the device's order") {
    const Positions alsa{"FL", "FR", "RL", "RR", "FC", "LFE"};
    const Wiring wiring = wire(alsa);
    CHECK(wiring.ports == alsa);
    CHECK(wiring.channel_ports == PortNumbers{0, 1, 4, 5, 2, 3});
}

TEST_CASE("a lone surround pair goes by the device's name for it") {
    CHECK(wire({"FL", "FR", "SL", "SR"}).layout->name == "4.0");
    CHECK(wire({"FL", "FR", "FC", "LFE", "SL", "SR"}, "5.1").channel_ports.back() == 5);
    const Positions seven = positions_of(layout_named("7.1"));
    CHECK(wire(seven, "5.1").channel_ports == PortNumbers{0, 1, 2, 3, 4, 5});
    CHECK(wire(seven, "5.1(side)").channel_ports == PortNumbers{0, 1, 2, 3, 6, 7});
}

TEST_CASE("speakers that no layout has stay silent") {
    const Wiring wiring = wire({"FL", "FR", "FC", "LFE", "FLC", "SL", "SR"});
    CHECK(wiring.layout->name == "5.1(side)");
    CHECK(wiring.ports.size() == 7);
}

TEST_CASE("a layout that the device lacks keeps its own ports, for PipeWire to mix down") {
    CHECK(wire({"FL", "FR"}, "5.1").ports == positions_of(layout_named("5.1")));
}

TEST_CASE("a channel map names the ports of a device without positions, and of no other") {
    const Wiring wiring = wire(aux_ports(8), "auto", "FL,FR,-,-,RL,RR,FC,LFE");
    CHECK(wiring.layout->name == "5.1");
    CHECK(wiring.channel_ports == PortNumbers{0, 1, 6, 7, 4, 5});
    CHECK(wiring.problem.empty());
    CHECK(wire({"UNK", "UNK"}, "auto", "FR,FL").channel_ports == PortNumbers{1, 0});
    CHECK(wire({"FL", "FR"}, "auto", "FR,FL").channel_ports == PortNumbers{0, 1});
}

TEST_CASE("with no map, a device without positions plays stereo or the chosen layout in order") {
    CHECK(wire(aux_ports(2)).problem.empty());
    CHECK(wire(aux_ports(6)).layout->name == "2.0");
    CHECK(wire(aux_ports(6)).problem.find("output.channel_map") != std::string::npos);
    CHECK(wire(aux_ports(8), "5.1").channel_ports == PortNumbers{0, 1, 2, 3, 4, 5});
}

TEST_CASE("a map or a layout that does not fit says so, and plays what does") {
    for (const Wiring& wiring : {wire(aux_ports(2), "auto", "FL,FR,FC"), wire(aux_ports(2), "5.1"),
                                 wire(aux_ports(4), "auto", "RL,RR")}) {
        CHECK(wiring.layout->name == "2.0");
        CHECK_FALSE(wiring.problem.empty());
    }
}

TEST_CASE("whatever the device, each speaker has a port of its own") {
    const Positions names{"FL", "FR", "FC", "LFE", "RL", "RR", "SL", "SR", "MONO", "TFL", "UNK"};
    std::mt19937 random(1);
    for (int trial = 0; trial < 2000; ++trial) {
        Positions device = aux_ports(random() % (trial % 50 == 0 ? 100 : 10));
        if (random() % 2 == 0) {
            std::ranges::generate(device, [&] { return names[random() % names.size()]; });
        }
        ChannelMap map(random() % 2 == 0 ? 0 : random() % 10);
        std::ranges::generate(map, [&] { return static_cast<Speaker>(random() % speaker_count); });
        const Layout* layout = &all_layouts()[random() % all_layouts().size()];

        const Wiring wiring = plan_wiring(random() % 2 == 0 ? layout : nullptr, map, device);
        const std::set distinct(wiring.channel_ports.begin(), wiring.channel_ports.end());
        REQUIRE(distinct.size() == wiring.layout->size());
        REQUIRE(*distinct.rbegin() < wiring.ports.size());
        REQUIRE(wiring.ports.size() <= 64);
    }
}

}  // namespace upmix
