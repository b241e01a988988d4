#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "dsp/core/ramp.hpp"
#include "dsp/layout.hpp"
#include "engine/ports.hpp"

namespace upmix::pw {

/// Collects the sinks' blocks of one cycle as the engine's input, which waits for the output's
/// callback. A sink's own buffer cannot wait: PipeWire never again calls a stream that has none
/// free. For the audio thread.
class InputMixer {
public:
    /// Four times PipeWire's default limit. Only the part that is used becomes resident.
    static constexpr std::size_t max_frames = 32768;

    /// The share of one of a sink's ports in one of the engine's input channels.
    struct Feed {
        std::size_t port;
        std::size_t channel;
        float gain;
    };

    /// What an earlier `cycle` left is dropped. A port of digital silence feeds nothing, so the
    /// sinks that no app plays to cost the engine and the meters no copies.
    void add(std::span<float* const> ports, std::size_t frames, std::span<const Feed> feeds,
             std::uint64_t cycle, Glide gain = Glide::steady(1)) noexcept;
    /// Points those of `channels` that were fed at what waits, once. Returns its length, or 0.
    [[nodiscard]] std::size_t take(std::span<const float*, max_input_channels> channels) noexcept;
    void clear() noexcept;

private:
    [[nodiscard]] float* samples_of(std::size_t channel) const noexcept {
        return &samples_[channel * max_frames];
    }

    std::unique_ptr<float[]> samples_ =
        std::make_unique_for_overwrite<float[]>(max_input_channels * max_frames);
    std::bitset<max_input_channels> fed_;
    std::size_t frames_ = 0;
    std::uint64_t cycle_ = 0;
};

/// Whether any of `ports` holds more than digital silence.
[[nodiscard]] bool has_sound(std::span<float* const> ports, std::size_t frames) noexcept;

/// Each port of a sink to a channel of its own, from `first_channel` on.
[[nodiscard]] std::vector<InputMixer::Feed> straight_feeds(const Layout& sink,
                                                           std::size_t first_channel);

/// How a sink reaches the engine's `inputs`: through the one of its own layout, or else, as one
/// that is left from other settings does, mixed into the first.
[[nodiscard]] std::vector<InputMixer::Feed> feeds_for(const Layout& sink,
                                                      std::span<const Layout* const> inputs);

}  // namespace upmix::pw
