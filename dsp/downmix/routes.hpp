#pragma once

#include <cstddef>
#include <vector>

#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// One channel's share in another layout's channel.
struct Route {
    std::size_t source;
    float gain;
};

/// For each channel of `to`, the channels of `from` that it plays, the nearest first.
///
/// A channel goes to the speaker nearest its angle, or in equal shares to two that are as near. An
/// LFE channel with no subwoofer to go to counts as a centre. The gains keep power, except that the
/// passive method's are those of ITU-R BS.775: 3 dB less for surround or top to front, and for
/// side to mono.
[[nodiscard]] std::vector<std::vector<Route>> routes_between(const Layout& from, const Layout& to,
                                                             DownmixMethod method);

[[nodiscard]] constexpr bool is_front_pair(Speaker speaker) noexcept {
    return speaker == Speaker::front_left || speaker == Speaker::front_right;
}

/// Those at ear level.
[[nodiscard]] std::vector<std::size_t> surround_channels(const Layout& layout);

}  // namespace upmix
