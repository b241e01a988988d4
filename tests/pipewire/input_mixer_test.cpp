#include "pipewire/input_mixer.hpp"

#include <doctest/doctest.h>

#include <array>

namespace upmix::pw {
namespace {

/// Adds one frame of a sink with this layout, whose ports hold 1, 2, 3 and so on.
void add_frame(InputMixer& mixer, const char* layout, std::span<const Layout* const> inputs,
               std::uint64_t cycle) {
    std::array<float, speaker_count> samples{};
    std::array<float*, speaker_count> ports{};
    for (std::size_t port = 0; port < ports.size(); ++port) {
        samples[port] = static_cast<float>(port + 1);
        ports[port] = &samples[port];
    }
    mixer.add(ports, 1, feeds_for(layout_named(layout), inputs), cycle);
}

}  // namespace

TEST_CASE("each sink feeds the input of its own layout, once") {
    const std::array inputs{&layout_named("5.1"), &layout_named("2.0"), &layout_named("1.0")};
    InputMixer mixer;
    add_frame(mixer, "2.0", inputs, 1);
    add_frame(mixer, "1.0", inputs, 2);  // The cycle before was never taken.
    add_frame(mixer, "2.0", inputs, 2);
    std::array<const float*, max_input_channels> channels{};
    REQUIRE(mixer.take(channels) == 1);
    CHECK(channels[0] == nullptr);
    CHECK(std::array{*channels[6], *channels[7], *channels[8]} == std::array{1.0F, 2.0F, 1.0F});
    CHECK(mixer.take(channels) == 0);
    CHECK(channels[6] == nullptr);
}

TEST_CASE("a port of digital silence feeds nothing, and its block still counts") {
    const std::array inputs{&layout_named("2.0")};
    std::array<float, 4> silent{};
    std::array<float, 4> late{0, 0, 0, 1};
    InputMixer mixer;
    std::array<const float*, max_input_channels> channels{};
    mixer.add(std::array{silent.data(), late.data()}, 4, feeds_for(*inputs[0], inputs), 1);
    REQUIRE(mixer.take(channels) == 4);
    CHECK(channels[0] == nullptr);
    CHECK(channels[1][3] == 1);

    mixer.add(std::array{silent.data(), silent.data()}, 3, feeds_for(*inputs[0], inputs), 2);
    mixer.add(std::array{late.data(), late.data()}, 4, feeds_for(*inputs[0], inputs), 2);
    CHECK(mixer.take(channels) == 3);
}

TEST_CASE("a sink that is left from other settings is mixed down into the first input") {
    const std::array inputs{&layout_named("2.0")};
    InputMixer mixer;
    add_frame(mixer, "2.0", inputs, 1);
    add_frame(mixer, "3.0", inputs, 1);
    std::array<const float*, max_input_channels> channels{};
    REQUIRE(mixer.take(channels) == 1);
    CHECK(*channels[0] == doctest::Approx(1 + 1 + 3 * 0.70711));
    CHECK(*channels[1] == doctest::Approx(2 + 2 + 3 * 0.70711));
}

}  // namespace upmix::pw
