#include "media/wav_header.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <string_view>

#include "media/pcm.hpp"
#include "media/tag_formats.hpp"
#include "media/wav_chunks.hpp"

namespace upmix::media {
namespace {

constexpr std::uint32_t size_elsewhere = 0xFFFF'FFFF;  // in the ds64 chunk, or unknown

/// Little-endian fields, one after another.
class Fields {
public:
    Fields& text(std::string_view text) { return append(std::as_bytes(std::span(text))); }
    Fields& u16(std::uint64_t value) { return integer(value, 2); }
    Fields& u32(std::uint64_t value) { return integer(value, 4); }
    Fields& u64(std::uint64_t value) { return integer(value, 8); }
    Fields& fields(const Fields& more) { return append(more.bytes_); }
    Fields& chunk(std::string_view id, const Fields& body) {
        return text(id).u32(body.size()).fields(body).integer(0, body.size() % 2);
    }

    [[nodiscard]] std::size_t size() const noexcept { return bytes_.size(); }
    [[nodiscard]] const std::vector<std::byte>& bytes() const noexcept { return bytes_; }

private:
    Fields& integer(std::uint64_t value, std::size_t width) {
        return append(std::as_bytes(std::span(&value, 1)).first(width));
    }
    Fields& append(std::span<const std::byte> more) {
        for (const std::byte byte : more) {
            bytes_.push_back(byte);
        }
        return *this;
    }

    std::vector<std::byte> bytes_;
};

Fields format_fields(const AudioDescription& audio) {
    constexpr std::uint16_t extensible = 0xFFFE;
    constexpr std::uint16_t extension_bytes = 22;
    constexpr std::uint32_t integer_samples = 1;
    constexpr std::uint32_t float_samples = 3;
    const std::size_t frame_bytes = wav_frame_bytes(audio);
    const std::size_t bits = 8 * frame_bytes / audio.layout->size();
    const auto rate = static_cast<std::uint64_t>(audio.sample_rate);
    Fields format;
    format.u16(extensible).u16(audio.layout->size()).u32(rate).u32(rate * frame_bytes);
    format.u16(frame_bytes).u16(bits);
    format.u16(extension_bytes).u16(bits).u32(audio.layout->wav_mask());
    // The GUID of the sample format.
    format.u32(audio.floats ? float_samples : integer_samples);
    format.u16(0).u16(0x10).u64(0x719B'3800'AA00'0080);
    return format;
}

/// Every program reads the INFO list. An ID3 tag is added only for what the list cannot hold.
Fields tag_chunks(const Tags& tags) {
    Fields list;
    list.text("INFO");
    std::set<std::string_view> listed;
    for (const auto& [name, id] : wav_info_ids) {
        std::string value = tags.joined(name);
        if (value.empty() && name == "COMMENT") {
            value = tags.joined("DESCRIPTION");
        }
        if (!value.empty() && listed.insert(name).second) {
            list.chunk(id, Fields().text(value + '\0'));
        }
    }
    Fields chunks;
    chunks.chunk("LIST", list.chunk("ISFT", Fields().text("upmix " UPMIX_VERSION).u16(0)));
    if (!tags.pictures.empty() || std::ranges::any_of(tags.text, [&](const Tag& tag) {
            return !listed.contains(tag.name);
        })) {
        std::string id3 = render_id3(tags);
        id3.resize(id3.size() + id3.size() % 2);  // not every reader skips the pad after a chunk
        chunks.chunk("id3 ", Fields().text(id3));
    }
    return chunks;
}

}  // namespace

std::size_t wav_frame_bytes(const AudioDescription& audio) noexcept {
    return audio.layout->size() *
           bytes_per_sample(audio.floats ? SampleFormat::float32 : SampleFormat::int24);
}

std::vector<std::byte> wav_header(const AudioDescription& audio,
                                  std::optional<std::uint64_t> frames) {
    const Fields tags = tag_chunks(audio.tags);
    const auto build = [&](std::uint64_t riff_bytes, std::uint64_t data_bytes) {
        const bool rf64 = frames && riff_bytes >= size_elsewhere;
        const auto small = [&](std::uint64_t size) {
            return frames && !rf64 ? size : size_elsewhere;
        };
        Fields header;
        header.text(rf64 ? "RF64" : "RIFF").u32(small(riff_bytes)).text("WAVE");
        if (rf64) {
            header.chunk("ds64", Fields().u64(riff_bytes).u64(data_bytes).u64(*frames).u32(0));
        } else {
            header.chunk("JUNK", Fields().u64(0).u64(0).u64(0).u32(0));  // room for ds64
        }
        header.chunk("fmt ", format_fields(audio));
        if (audio.floats) {
            header.chunk("fact", Fields().u32(small(frames.value_or(0))));
        }
        return header.fields(tags).text("data").u32(small(data_bytes)).bytes();
    };
    constexpr std::size_t riff_preamble = 8;
    const std::uint64_t data_bytes = frames.value_or(0) * wav_frame_bytes(audio);
    return build(build(0, 0).size() - riff_preamble + data_bytes + data_bytes % 2, data_bytes);
}

}  // namespace upmix::media
