#include "media/wav_chunks.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "media/bytes.hpp"
#include "media/file_error.hpp"
#include "media/tag_formats.hpp"

namespace upmix::media {
namespace {

// Up to this much junk after the samples is not worth a word: a tag of another kind, or padding.
constexpr std::size_t most_junk_bytes = 512;
constexpr std::size_t most_padding_bytes = 64 << 10;

// What FFmpeg, SoX, arecord and others put in a header that they cannot come back to.
bool stands_for_unknown(std::uint64_t bytes, std::size_t frame_bytes) noexcept {
    constexpr std::array<std::uint64_t, 4> marks{0xFFFF'FFFF, 0x7FFF'F000, 0x7FFF'FFFF, 1U << 31};
    return bytes >> 62 != 0 || std::ranges::any_of(marks, [&](std::uint64_t mark) {
               return bytes / frame_bytes == mark / frame_bytes;
           });
}

bool is_chunk_name(std::string_view id) noexcept {
    return id.size() == 4 && std::ranges::all_of(id, [](char c) { return c >= ' ' && c <= '~'; });
}

bool starts_another_file(std::string_view bytes) noexcept {
    return field(bytes, 8, 4) == "WAVE" || field(bytes, 24, 4) == "wave";
}

}  // namespace

WavChunks::WavChunks(Link& link) : link_(link) {
    const std::string name = link.read(0, 4);
    wave64_ = name == "riff";
    format_.big_endian = name == "RIFX";
    std::optional<Chunk> chunk = chunk_at(wave64_ ? 40 : 12);
    for (; chunk && chunk->id != "data"; chunk = chunk_at(after(*chunk))) {
        read_chunk(*chunk);
    }
    if (!chunk || format_.channels == 0) {
        throw FileError(link.name(),
                        std::string("cannot read it as audio: its WAV header has no ") +
                            (format_.channels == 0 ? "format" : "data chunk"));
    }
    data_offset_ = chunk->offset;
    const std::uint64_t size = long_data_bytes_.value_or(chunk->size);
    if (!stands_for_unknown(size,
                            std::max<std::size_t>(1, format_.channels * format_.sample_bytes))) {
        data_bytes_ = size;
    }
}

std::uint64_t WavChunks::number(std::string_view bytes, std::size_t offset,
                                std::size_t width) const noexcept {
    return (format_.big_endian ? big_endian : little_endian)(bytes, offset, width);
}

// Wave64 names a chunk by a GUID that starts with the usual name, and counts the header in.
std::optional<WavChunks::Chunk> WavChunks::chunk_at(std::uint64_t offset) {
    const std::size_t header_bytes = wave64_ ? 24 : 8;
    const std::string header = link_.read(offset, header_bytes);
    if (header.size() < header_bytes) {
        return std::nullopt;
    }
    const std::uint64_t size = wave64_
                                   ? std::max(number(header, 16, 8), header_bytes) - header_bytes
                                   : number(header, 4, 4);
    return Chunk{header.substr(0, 4), offset + header_bytes,
                 std::min(size, std::uint64_t{1} << 62)};
}

std::uint64_t WavChunks::after(const Chunk& chunk) {
    const std::uint64_t end = chunk.offset + chunk.size;
    if (wave64_) {
        return (end + 7) / 8 * 8;
    }
    // Some programs leave out the byte that pads an odd size.
    return chunk.size % 2 == 0 || is_chunk_name(link_.read(end, 4)) ? end : end + 1;
}

bool WavChunks::is_whole(const Chunk& chunk) {
    return is_chunk_name(chunk.id) && !link_.read(chunk.offset + chunk.size - 1, 1).empty();
}

void WavChunks::read_chunk(const Chunk& chunk) {
    const std::string id = lower_case(chunk.id);
    const auto body = [&] { return link_.read(chunk.offset, chunk.size); };
    if (id == "fmt " && data_offset_ == 0) {
        read_format(body());
    } else if (id == "ds64") {
        long_data_bytes_ = number(body(), 8, 8);
    } else if (id == "list") {
        read_info(body());
    } else if (id == "id3 ") {
        id3_ = parse_id3(body());
    }
}

void WavChunks::read_format(std::string_view body) {
    constexpr std::uint16_t extensible = 0xFFFE;
    constexpr std::uint16_t ac3_over_spdif = 0x92;
    if (body.size() < 16) {
        return;
    }
    format_.encoding = static_cast<std::uint16_t>(number(body, 0, 2));
    format_.channels = number(body, 2, 2);
    format_.sample_rate = static_cast<std::uint32_t>(number(body, 4, 4));
    const std::size_t in_block = number(body, 12, 2) / std::max<std::size_t>(1, format_.channels);
    const std::size_t bits = number(body, 14, 2);
    // Only 24 bits are ever stored in a wider word. Otherwise it is the block's size that is wrong.
    format_.sample_bytes =
        bits == 0 || (bits > 16 && bits <= 24 && in_block == 4) ? in_block : (bits + 7) / 8;
    format_.spare_top_byte = format_.encoding == 1 && bits == 24 && in_block == 4;
    if (format_.encoding == extensible) {
        format_.mask = static_cast<ChannelMask>(number(body, 20, 4));
        format_.encoding = static_cast<std::uint16_t>(number(body, 24, 4));
    }
    // Its bursts are found among the samples, as they are where the header does not own up to them.
    if (format_.encoding == ac3_over_spdif) {
        format_.encoding = 1;
    }
}

void WavChunks::read_info(std::string_view list) {
    if (!list.starts_with("INFO")) {
        return;
    }
    for (std::string_view rest = list.substr(4); rest.size() >= 8;) {
        const std::size_t size = number(rest, 4, 4);
        const std::string_view value = field(rest, 8, size);
        for (const auto& [name, id] : wav_info_ids) {
            if (rest.starts_with(id) && info_.joined(name).empty()) {
                info_.add(name, value.substr(0, value.find('\0')));
            }
        }
        rest = field(rest, 8 + size);
        if (rest.starts_with('\0')) {
            rest.remove_prefix(1);
        }
    }
}

bool WavChunks::read_trailer() {
    const std::uint64_t first = after({"data", data_offset_, data_bytes_.value_or(0)});
    std::uint64_t offset = first;
    while (!starts_another_file(link_.read(offset, 28))) {
        const std::optional<Chunk> chunk = chunk_at(offset);
        if (chunk && is_whole(*chunk)) {
            read_chunk(*chunk);
            offset = after(*chunk);
            continue;
        }
        const std::string rest = link_.read(offset, most_padding_bytes);
        if (rest.starts_with("ID3")) {
            id3_ = parse_id3(link_.read(offset, link_.size().value_or(0)));
        }
        const bool tag =
            std::ranges::any_of(std::array{"ID3", "TAG", "APETAGEX", "LIST", "id3 "},
                                [&](const char* name) { return rest.starts_with(name); });
        const bool padding =
            rest.size() <= most_junk_bytes ||
            (rest.size() < most_padding_bytes && rest.find_first_not_of('\0') == std::string::npos);
        return offset != first || tag || rest.empty() || (padding && data_bytes_ != 0U);
    }
    link_.end_at(offset);
    return true;
}

Tags WavChunks::tags() const {
    Tags tags = id3_;
    tags.fill_from(info_);
    return tags;
}

}  // namespace upmix::media
