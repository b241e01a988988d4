#pragma once

#include <string_view>

#include "engine/equaliser/file.hpp"

namespace upmix {

/// The sum of its squared taps.
[[nodiscard]] double energy_of(const ImpulseResponse& impulse) noexcept;

/// Whether a file that starts with these bytes is audio.
[[nodiscard]] bool looks_like_audio(std::string_view start) noexcept;

/// Of the open file, without the silence at its end. Channels that are all alike become one.
/// Throws `EqFault`.
[[nodiscard]] EqualiserFile::Multichannel read_impulses(int descriptor);

}  // namespace upmix
