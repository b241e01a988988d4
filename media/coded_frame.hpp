#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "media/carrier.hpp"

namespace upmix::media {

/// A frame of compressed audio that passes for stereo samples: a burst of IEC 61937, as S/PDIF
/// carries, or bare DTS or AC-3, as on a DTS CD. Places and lengths are in words of the `Carrier`.
struct CodedFrame {
    enum class Kind : std::uint8_t { audio, pause, unknown };

    Kind kind = Kind::audio;
    std::string_view codec;  ///< Of audio, as FFmpeg names it.
    std::uint64_t start = 0;
    std::size_t header = 0;  ///< What comes before the codec's own bytes.
    std::size_t size = 0;    ///< With the header.
    std::size_t period = 0;  ///< How much of the carrier it lasts for.
    bool swapped = false;    ///< The two bytes of each word have changed places.
    int bits_per_word = 16;  ///< A CD uses 14, so that its noise harms no speaker.

    [[nodiscard]] std::uint64_t end() const noexcept { return start + size; }
};

/// The first frame that starts from `from` on, and before `until`.
[[nodiscard]] std::optional<CodedFrame> find_coded_frame(Carrier& carrier, std::uint64_t from,
                                                         std::uint64_t until);

/// Whether another frame follows, as it does not where music resembles a header by chance.
[[nodiscard]] bool starts_bitstream(Carrier& carrier, const CodedFrame& frame);

/// The frame as its codec's decoder takes it.
[[nodiscard]] std::string payload_of(Carrier& carrier, const CodedFrame& frame);

}  // namespace upmix::media
