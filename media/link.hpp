#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "media/input_file.hpp"

namespace upmix::media {

/// One link of a chain: of the files that were joined into an input, as in a radio recording or by
/// `cat`. Most inputs have one. Decoding each link as a file of its own keeps it gapless, and lets
/// it differ from the others in any way.
///
/// Offsets start at the link's first byte after any ID3v2 tags.
class Link {
public:
    enum class Kind : std::uint8_t { wav, flac, ogg, mpeg_audio, other };

    /// The link that starts at `begin` in `file`, which must outlive it.
    Link(InputFile& file, std::uint64_t begin);

    [[nodiscard]] const std::string& name() const noexcept { return file_.name(); }
    [[nodiscard]] Kind kind() const noexcept { return kind_; }
    /// The first ID3v2 tag, header and all, or nothing.
    [[nodiscard]] std::string_view id3() const noexcept { return id3_; }
    /// A pipe has none.
    [[nodiscard]] std::optional<std::uint64_t> size() const noexcept;

    /// As those of `InputFile`.
    [[nodiscard]] std::size_t read(std::uint64_t offset, std::span<char> out);
    [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count);
    void release(std::uint64_t offset);

    /// For a format whose header tells where the next link begins.
    void end_at(std::uint64_t offset) noexcept { end_ = begin_ + offset; }
    /// Where the next link begins in the file, if one is known to follow.
    [[nodiscard]] std::optional<std::uint64_t> next() const noexcept { return end_; }
    /// Reads on until `next` is certain.
    void skip_to_end();

    /// Whether an Ogg link lacks its closing page. Call it after `skip_to_end`.
    [[nodiscard]] bool is_unfinished_ogg();

private:
    void skip_tags_and_padding();
    void find_end_of_mp4();
    void search_until(std::uint64_t limit);

    InputFile& file_;
    std::uint64_t begin_;
    std::optional<std::uint64_t> end_;
    std::uint64_t searched_ = 0;  // no link begins before this offset in the file
    bool searched_all_ = false;
    Kind kind_ = Kind::other;
    std::string id3_;
};

}  // namespace upmix::media
