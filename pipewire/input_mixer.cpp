#include "pipewire/input_mixer.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "dsp/downmix/routes.hpp"

namespace upmix::pw {
namespace {

/// Each sample equals the next, and the first is zero. The C library compares fastest.
bool is_all_zeros(std::span<const float> samples) noexcept {
    const std::span<const std::byte> bytes = std::as_bytes(samples);
    return samples.front() == 0 && std::memcmp(bytes.data(), bytes.data() + sizeof(float),
                                               bytes.size() - sizeof(float)) == 0;
}

}  // namespace

void InputMixer::add(std::span<float* const> ports, std::size_t frames, std::span<const Feed> feeds,
                     std::uint64_t cycle, Glide gain) noexcept {
    if (std::exchange(cycle_, cycle) != cycle) {
        clear();
    }
    if (frames == 0) {
        return;
    }
    frames_ = std::min(frames, frames_ > 0 ? frames_ : max_frames);
    for (const Feed& feed : feeds) {
        const float* const from = feed.port < ports.size() ? ports[feed.port] : nullptr;
        if (from == nullptr || is_all_zeros({from, frames_})) {
            continue;
        }
        float* const to = samples_of(feed.channel);
        if (fed_[feed.channel] || feed.gain != 1 || gain != Glide::steady(1)) {
            const bool adds = fed_[feed.channel];
            const float slope = (gain.to - gain.from) / static_cast<float>(frames_);
            for (std::size_t i = 0; i < frames_; ++i) {
                const float now = feed.gain * (gain.from + slope * static_cast<float>(i));
                to[i] = (adds ? to[i] : 0) + now * from[i];
            }
        } else {
            std::copy_n(from, frames_, to);
        }
        fed_[feed.channel] = true;
    }
}

std::size_t InputMixer::take(std::span<const float*, max_input_channels> channels) noexcept {
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
        channels[channel] = fed_[channel] ? samples_of(channel) : nullptr;
    }
    const std::size_t frames = frames_;
    clear();
    return frames;
}

void InputMixer::clear() noexcept {
    fed_.reset();
    frames_ = 0;
}

bool has_sound(std::span<float* const> ports, std::size_t frames) noexcept {
    return frames > 0 && std::ranges::any_of(ports, [frames](const float* port) {
               return port != nullptr && !is_all_zeros({port, frames});
           });
}

std::vector<InputMixer::Feed> straight_feeds(const Layout& sink, std::size_t first_channel) {
    std::vector<InputMixer::Feed> feeds(sink.size());
    for (std::size_t port = 0; port < sink.size(); ++port) {
        feeds[port] = {port, first_channel + port, 1};
    }
    return feeds;
}

std::vector<InputMixer::Feed> feeds_for(const Layout& sink, std::span<const Layout* const> inputs) {
    std::vector<InputMixer::Feed> feeds;
    std::size_t first = 0;
    for (const Layout* input : inputs) {
        if (input == &sink) {
            return straight_feeds(sink, first);
        }
        first += input->size();
    }
    const auto routes = routes_between(sink, *inputs.front(), DownmixMethod::passive);
    for (std::size_t channel = 0; channel < routes.size(); ++channel) {
        for (const Route& route : routes[channel]) {
            feeds.push_back({route.source, channel, route.gain});
        }
    }
    return feeds;
}

}  // namespace upmix::pw
