#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "media/writer.hpp"

namespace upmix::media {

[[nodiscard]] std::size_t wav_frame_bytes(const AudioDescription& audio) noexcept;

/// All that precedes the samples of a WAV file of `frames`: RF64 if they pass 4 GiB. Without
/// `frames`, the sizes mean "read to the end". Its length does not depend on `frames`, so one
/// header can overwrite another.
[[nodiscard]] std::vector<std::byte> wav_header(const AudioDescription& audio,
                                                std::optional<std::uint64_t> frames);

}  // namespace upmix::media
