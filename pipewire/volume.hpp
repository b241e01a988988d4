#pragma once

#include <algorithm>
#include <vector>

namespace upmix::pw {

struct Volume {
    std::vector<float> channels;  ///< Linear gains. Empty while they are unknown.
    bool mute = false;

    /// What a mixer's one slider shows: the loudest channel.
    [[nodiscard]] float level() const noexcept {
        return channels.empty() ? 0 : std::ranges::max(channels);
    }

    [[nodiscard]] bool silences() const noexcept {
        return mute || (!channels.empty() && level() == 0);
    }

    bool operator==(const Volume&) const = default;
};

}  // namespace upmix::pw
