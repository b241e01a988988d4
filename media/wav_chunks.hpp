#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "media/link.hpp"
#include "media/positions.hpp"
#include "media/tags.hpp"

namespace upmix::media {

/// Tags, and the fields of an INFO list that hold them. Of two for a tag, the first is written.
inline constexpr auto wav_info_ids = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"TITLE", "INAM"},
    {"ARTIST", "IART"},
    {"ALBUM", "IPRD"},
    {"TRACKNUMBER", "ITRK"},
    {"TRACKNUMBER", "IPRT"},
    {"DATE", "ICRD"},
    {"GENRE", "IGNR"},
    {"COMMENT", "ICMT"},
    {"COPYRIGHT", "ICOP"},
    {"LANGUAGE", "ILNG"},
    {"ENGINEER", "IENG"},
    {"ENCODEDBY", "ITCH"},
    {"KEYWORDS", "IKEY"},
    {"SUBJECT", "ISBJ"},
    {"SOURCE", "ISRC"},
});

struct WavFormat {
    std::uint16_t encoding = 0;  ///< 1 is integer samples, and 3 is floats.
    std::size_t channels = 0;
    std::uint32_t sample_rate = 0;
    std::size_t sample_bytes = 0;
    ChannelMask mask = 0;
    bool big_endian = false;
    bool spare_top_byte = false;  ///< As ALSA stores 24 bits in 32.
};

/// Finds its way in a WAV, RF64 or Wave64 file, whose sizes may be wrong.
class WavChunks {
public:
    /// Reads up to the samples. Throws a `FileError` if it finds none, or no format.
    explicit WavChunks(Link& link);

    [[nodiscard]] const WavFormat& format() const noexcept { return format_; }
    [[nodiscard]] std::uint64_t data_offset() const noexcept { return data_offset_; }
    /// As the header has it, unless that says "up to the end".
    [[nodiscard]] std::optional<std::uint64_t> data_bytes() const noexcept { return data_bytes_; }

    /// Reads what follows the data, and ends the link where another file begins. Returns false if
    /// it is more samples, as when a recorder was stopped before it could correct its header.
    [[nodiscard]] bool read_trailer();

    [[nodiscard]] Tags tags() const;

private:
    struct Chunk {
        std::string id;
        std::uint64_t offset;  ///< Of its body.
        std::uint64_t size;
    };

    [[nodiscard]] std::uint64_t number(std::string_view bytes, std::size_t offset,
                                       std::size_t width) const noexcept;
    [[nodiscard]] std::optional<Chunk> chunk_at(std::uint64_t offset);
    [[nodiscard]] std::uint64_t after(const Chunk& chunk);
    [[nodiscard]] bool is_whole(const Chunk& chunk);
    void read_chunk(const Chunk& chunk);
    void read_format(std::string_view body);
    void read_info(std::string_view list);

    Link& link_;
    bool wave64_ = false;
    WavFormat format_;
    std::optional<std::uint64_t> long_data_bytes_;  // from RF64's ds64 chunk
    std::uint64_t data_offset_ = 0;
    std::optional<std::uint64_t> data_bytes_;
    Tags info_;
    Tags id3_;
};

}  // namespace upmix::media
