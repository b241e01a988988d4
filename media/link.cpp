#include "media/link.hpp"

#include <algorithm>
#include <array>

#include "media/bytes.hpp"

namespace upmix::media {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::size_t search_step = 64 << 10;
constexpr std::size_t longest_signature = 48;

constexpr std::size_t id3_header_bytes = 10;
constexpr std::string_view ogg_page = "OggS\0"sv;
constexpr std::string_view ogg_first_page = "OggS\0\2\0\0\0\0\0\0\0\0"sv;
constexpr std::size_t ogg_header_bytes = 27;
constexpr std::size_t longest_ogg_page = 65'307;

/// The length of the ID3v2 tag that starts `bytes`, or 0.
std::size_t id3_length(std::string_view bytes) noexcept {
    constexpr unsigned has_footer = 0x10;
    const std::uint64_t version = big_endian(bytes, 3, 2);
    const std::uint64_t flags = big_endian(bytes, 5, 1);
    if (bytes.size() < id3_header_bytes || !bytes.starts_with("ID3") ||
        (version != 0x200 && version != 0x300 && version != 0x400) || (flags & 0xF) != 0 ||
        (big_endian(bytes, 6, 4) & 0x8080'8080) != 0) {
        return 0;
    }
    std::size_t length = 0;
    for (const char seven_bits : bytes.substr(6, 4)) {
        length = length << 7 | static_cast<std::size_t>(seven_bits);
    }
    return length + id3_header_bytes * ((flags & has_footer) != 0 ? 2 : 1);
}

bool is_mpeg_audio_frame(std::string_view bytes) noexcept {
    constexpr unsigned sync = 0xFFE0;
    constexpr unsigned layer = 0x6;
    const std::uint64_t header = big_endian(bytes, 0, 2);
    return (header & sync) == sync && (header & layer) != 0;
}

std::size_t ogg_page_length(std::string_view page) noexcept {
    const std::size_t segments = big_endian(page, ogg_header_bytes - 1, 1);
    std::size_t length = ogg_header_bytes + segments;
    for (const char segment : field(page, ogg_header_bytes, segments)) {
        length += static_cast<unsigned char>(segment);
    }
    return length;
}

/// An MP3 file starts with a tag, or with a frame whose side information is followed by a header.
std::size_t find_mp3_start(std::string_view bytes) noexcept {
    std::size_t first = bytes.find("ID3");
    while (first != nowhere && id3_length(bytes.substr(first)) == 0) {
        first = bytes.find("ID3", first + 1);
    }
    for (const std::string_view name : {"Xing\0\0\0"sv, "Info\0\0\0"sv}) {
        for (std::size_t at = bytes.find(name); at < first; at = bytes.find(name, at + 1)) {
            for (const std::size_t into_frame : {13, 21, 36}) {
                if (at >= into_frame && is_mpeg_audio_frame(bytes.substr(at - into_frame))) {
                    first = at - into_frame;
                }
            }
        }
    }
    return first;
}

// Each signature is too long to turn up by chance.
std::size_t find_link_start(Link::Kind kind, std::string_view bytes) noexcept {
    if (kind == Link::Kind::flac) {
        return std::min(bytes.find("fLaC\0\0\0\x22"sv), bytes.find("fLaC\x80\0\0\x22"sv));
    }
    return kind == Link::Kind::ogg ? bytes.find(ogg_first_page) : find_mp3_start(bytes);
}

Link::Kind kind_of(std::string_view start) noexcept {
    constexpr std::array wav_names{"RIFF"sv, "RIFX"sv, "RF64"sv, "BW64"sv};
    if ((std::ranges::count(wav_names, field(start, 0, 4)) != 0 && field(start, 8, 4) == "WAVE") ||
        (start.starts_with("riff") && field(start, 24, 4) == "wave")) {
        return Link::Kind::wav;
    }
    if (start.starts_with("fLaC")) {
        return Link::Kind::flac;
    }
    if (start.starts_with(ogg_page)) {
        return Link::Kind::ogg;
    }
    return is_mpeg_audio_frame(start) ? Link::Kind::mpeg_audio : Link::Kind::other;
}

}  // namespace

Link::Link(InputFile& file, std::uint64_t begin) : file_(file), begin_(begin) {
    skip_tags_and_padding();
    kind_ = kind_of(file_.read(begin_, longest_signature));
    searched_all_ = kind_ == Kind::wav || kind_ == Kind::other;
    searched_ = begin_;
    // Each stream of an Ogg link has a first page, and these come together.
    while (kind_ == Kind::ogg && file_.read(searched_, ogg_first_page.size()) == ogg_first_page) {
        searched_ += ogg_page_length(file_.read(searched_, ogg_header_bytes + 255));
    }
    searched_ = std::max(searched_, begin_ + 1);
    if (file_.size()) {
        skip_to_end();
        find_end_of_mp4();
    }
}

// An MP4 file is a row of boxes, of which only the first is `ftyp`.
void Link::find_end_of_mp4() {
    constexpr std::uint64_t size_follows = 1;
    for (std::uint64_t offset = 0; offset < size();) {
        const std::string box = read(offset, 16);
        const bool first = field(box, 4, 4) == "ftyp";
        if (first && offset > 0) {
            end_at(offset);
        }
        const std::uint64_t bytes =
            big_endian(box, 0, 4) == size_follows ? big_endian(box, 8, 8) : big_endian(box, 0, 4);
        if (first != (offset == 0) || bytes < 8 || bytes > size()) {
            return;
        }
        offset += bytes;
    }
}

void Link::skip_tags_and_padding() {
    while (const std::size_t length = id3_length(file_.read(begin_, id3_header_bytes))) {
        if (id3_.empty()) {
            id3_ = file_.read(begin_, length);
        }
        begin_ += length;
    }
    if (file_.read(begin_, 1) == "\0"sv) {
        const std::string start = file_.read(begin_, search_step);
        const std::size_t padding = start.find_first_not_of('\0');
        if (is_mpeg_audio_frame(field(start, padding))) {
            begin_ += padding;
        }
    }
}

void Link::search_until(std::uint64_t limit) {
    while (!searched_all_ && searched_ < limit) {
        const std::size_t step = std::min<std::uint64_t>(search_step, limit - searched_);
        const std::string bytes = file_.read(searched_, step + longest_signature);
        if (const std::size_t found = find_link_start(kind_, bytes); found < step) {
            end_ = searched_ + found;
        }
        searched_all_ = end_ || bytes.size() <= step;
        searched_ += std::min(step, bytes.size());
    }
}

void Link::skip_to_end() {
    while (!searched_all_) {
        release(searched_ - begin_);
        search_until(searched_ + search_step);
    }
}

std::optional<std::uint64_t> Link::size() const noexcept {
    const std::optional<std::uint64_t> whole = file_.size();
    if (!whole) {
        return std::nullopt;
    }
    return std::max(end_.value_or(*whole), begin_) - begin_;
}

std::size_t Link::read(std::uint64_t offset, std::span<char> out) {
    offset += begin_;
    search_until(offset + out.size());
    if (end_) {
        out = out.first(std::min<std::uint64_t>(out.size(), *end_ - std::min(*end_, offset)));
    }
    return file_.read(offset, out);
}

std::string Link::read(std::uint64_t offset, std::size_t count) {
    offset += begin_;
    search_until(offset + count);
    return file_.read(offset, end_ ? std::min(count, *end_ - std::min(*end_, offset)) : count);
}

void Link::release(std::uint64_t offset) {
    const std::size_t kept = kind_ == Kind::ogg ? longest_ogg_page : 0;
    file_.release(begin_ + offset - std::min<std::uint64_t>(offset, kept));
}

bool Link::is_unfinished_ogg() {
    constexpr unsigned closes_stream = 0x4;
    if (kind_ != Kind::ogg) {
        return false;
    }
    const std::uint64_t length = end_.value_or(searched_) - begin_;
    const std::string tail =
        read(length - std::min<std::uint64_t>(length, longest_ogg_page), longest_ogg_page);
    const std::string_view last = field(tail, tail.rfind(ogg_page));
    return !last.empty() &&
           ((big_endian(last, 5, 1) & closes_stream) == 0 || ogg_page_length(last) > last.size());
}

}  // namespace upmix::media
