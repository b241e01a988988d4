#include "media/mp4_movie.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <string>
#include <string_view>

#include "media/bytes.hpp"

namespace upmix::media {
namespace {

constexpr std::size_t box_header_bytes = 8;
constexpr std::uint64_t most_movie_bytes = 1 << 30;
constexpr std::uint32_t normal_speed = 0x1'0000;

struct BoxSize {
    std::uint64_t header;
    std::uint64_t whole;  // 0 if it is no box
};

BoxSize size_of_box(std::string_view start, std::uint64_t room) noexcept {
    const std::uint64_t stated = big_endian(start, 0, 4);
    const BoxSize size = stated == 1 ? BoxSize{2 * box_header_bytes, big_endian(start, 8, 8)}
                                     : BoxSize{box_header_bytes, stated == 0 ? room : stated};
    return {size.header, size.whole >= size.header && size.whole <= room ? size.whole : 0};
}

struct Box {
    std::string_view type;
    std::string_view body;
    std::string_view whole;
};

std::vector<Box> boxes_in(std::string_view bytes) {
    std::vector<Box> boxes;
    for (BoxSize size{}; (size = size_of_box(bytes, bytes.size())).whole != 0;) {
        const std::string_view whole = bytes.substr(0, size.whole);
        boxes.push_back({whole.substr(4, 4), whole.substr(size.header), whole});
        bytes.remove_prefix(whole.size());
    }
    return boxes;
}

/// The body of the box at the end of `path`, or nothing.
std::string_view find_box(std::string_view bytes, std::initializer_list<std::string_view> path) {
    for (const std::string_view type : path) {
        const std::vector<Box> boxes = boxes_in(bytes);
        const auto found = std::ranges::find(boxes, type, &Box::type);
        bytes = found != boxes.end() ? found->body : std::string_view();
    }
    return bytes;
}

struct MovieBox {
    std::uint64_t offset = 0;
    std::string body;
};

template <typename File>
MovieBox read_movie(File& file, std::uint64_t file_bytes) {
    std::string start(2 * box_header_bytes, '\0');
    for (std::uint64_t offset = 0; file.read(offset, start) == start.size();) {
        const BoxSize size = size_of_box(start, file_bytes - offset);
        if (size.whole == 0) {
            break;
        }
        if (field(start, 4, 4) == "moov" && size.whole <= most_movie_bytes) {
            std::string body(size.whole - size.header, '\0');
            body.resize(file.read(offset + size.header, body));
            return {offset, std::move(body)};
        }
        offset += size.whole;
    }
    return {};
}

/// The bytes of a time in a box, which its version decides.
std::size_t time_bytes(std::string_view body) noexcept {
    return big_endian(body, 0, 1) == 1 ? 8 : 4;
}

/// What follows the two dates: the ticks in a second in `mvhd` and `mdhd`, and the ID in `tkhd`.
std::uint32_t number_after_dates(std::string_view header) noexcept {
    return static_cast<std::uint32_t>(big_endian(header, 4 + 2 * time_bytes(header), 4));
}

std::string_view movie_duration(std::string_view mvhd) noexcept {
    return field(mvhd, 8 + 2 * time_bytes(mvhd), time_bytes(mvhd));
}

std::string_view track_duration(std::string_view tkhd) noexcept {
    return field(tkhd, 12 + 2 * time_bytes(tkhd), time_bytes(tkhd));
}

std::string as_big_endian(std::uint64_t number, std::size_t width) {
    std::string bytes;
    while (width-- > 0) {
        bytes += static_cast<char>(number >> 8 * width);
    }
    return bytes;
}

std::string make_box(std::string_view type, std::string_view body) {
    return as_big_endian(box_header_bytes + body.size(), 4).append(type).append(body);
}

/// `place` is a part of `movie`.
void overwrite(std::string& movie, std::string_view place, std::string_view bytes) noexcept {
    if (!place.empty()) {
        bytes.copy(movie.data() + (place.data() - movie.data()), place.size());
    }
}

void set_duration(std::string& movie, std::string_view place, std::uint64_t ticks) {
    const std::uint64_t most = place.size() == 8 ? UINT64_MAX : UINT32_MAX;
    overwrite(movie, place, as_big_endian(std::min(ticks, most), place.size()));
}

// `hvc1` promises that the parameter sets are in the header. Asked for that tag, FFmpeg may take
// them out of the stream, and so break one in which they change. Here they stay.
void retag_hevc(std::string& movie, std::string_view track) {
    constexpr std::size_t picture_description_bytes = 78;
    constexpr std::size_t arrays_at = 22;
    constexpr std::uint64_t complete = 0x80;
    for (const Box& entry : boxes_in(field(find_box(track, {"mdia", "minf", "stbl", "stsd"}), 8))) {
        const std::string_view config =
            find_box(field(entry.body, picture_description_bytes), {"hvcC"});
        const std::uint64_t arrays = big_endian(config, arrays_at, 1);
        if (entry.type != "hev1" || arrays == 0) {
            continue;
        }
        overwrite(movie, entry.type, "hvc1");
        std::size_t at = arrays_at + 1;
        for (std::uint64_t array = 0; array < arrays; ++array) {
            const std::uint64_t type = big_endian(config, at, 1);
            if (const std::uint64_t unit = type & 0x3F; unit >= 32 && unit <= 34) {
                overwrite(movie, field(config, at, 1), as_big_endian(type | complete, 1));
            }
            std::uint64_t units = big_endian(config, at + 1, 2);
            for (at += 3; units > 0; --units) {
                at += 2 + big_endian(config, at, 2);
            }
        }
    }
}

std::int64_t in_other_ticks(double ticks, std::uint32_t from_per_s, std::uint32_t to_per_s) {
    return std::llround(ticks * to_per_s / from_per_s);
}

std::string track_with_edits(std::string& movie, std::string_view track, const EditList& list) {
    const std::uint32_t movie_ticks = number_after_dates(find_box(movie, {"mvhd"}));
    const std::uint32_t media_ticks = number_after_dates(find_box(track, {"mdia", "mdhd"}));
    std::string entries = as_big_endian(1 << 24, 4) + as_big_endian(list.edits.size(), 4);
    std::uint64_t total = 0;
    for (const EditList::Edit& edit : list.edits) {
        const std::int64_t duration =
            in_other_ticks(static_cast<double>(edit.duration), list.movie_ticks_per_s, movie_ticks);
        const std::int64_t start = edit.media_time == EditList::Edit::empty
                                       ? edit.media_time
                                       : in_other_ticks(static_cast<double>(edit.media_time),
                                                        list.media_ticks_per_s, media_ticks);
        entries += as_big_endian(duration, 8) + as_big_endian(start, 8);
        entries += as_big_endian(normal_speed, 4);
        total += duration;
    }
    set_duration(movie, track_duration(find_box(track, {"tkhd"})), total);
    std::string body;
    for (const Box& box : boxes_in(track)) {
        body += box.type != "edts" ? box.whole : "";
        body += box.type == "tkhd" ? make_box("edts", make_box("elst", entries)) : "";
    }
    return make_box("trak", body);
}

}  // namespace

EditLists read_edit_lists(Link& link) {
    const std::string movie = read_movie(link, link.size().value_or(0)).body;
    EditLists lists;
    for (const Box& track :
         boxes_in(find_box(movie, {"mvex"}).empty() ? movie : std::string_view())) {
        const std::string_view entries = find_box(track.body, {"edts", "elst"});
        EditList list{number_after_dates(find_box(movie, {"mvhd"})),
                      number_after_dates(find_box(track.body, {"mdia", "mdhd"})),
                      {}};
        const std::size_t width = time_bytes(entries);
        for (std::size_t at = 8;
             at + 2 * width + 4 <= entries.size() && list.edits.size() < big_endian(entries, 4, 4);
             at += 2 * width + 4) {
            const std::uint64_t start = big_endian(entries, at + width, width);
            const bool negative = start >> (8 * width - 1) != 0;
            list.edits.push_back(
                {big_endian(entries, at, width),
                 negative ? EditList::Edit::empty : static_cast<std::int64_t>(start),
                 negative || big_endian(entries, at + 2 * width, 4) == normal_speed});
        }
        if (!list.edits.empty() && list.movie_ticks_per_s > 0 && list.media_ticks_per_s > 0) {
            lists.emplace(number_after_dates(find_box(track.body, {"tkhd"})), std::move(list));
        }
    }
    return lists;
}

void amend_movie(OutputFile& file, const EditLists& lists) {
    auto [offset, movie] = read_movie(file, file.size());
    std::vector<Box> boxes = boxes_in(movie);
    std::map<const Box*, std::string> edited;
    std::uint64_t longest = 0;
    for (const Box& track : boxes) {
        if (track.type != "trak") {
            continue;
        }
        retag_hevc(movie, track.body);
        const std::string_view header = find_box(track.body, {"tkhd"});
        if (const auto list = lists.find(number_after_dates(header)); list != lists.end()) {
            edited[&track] = track_with_edits(movie, track.body, list->second);
        }
        if (const std::string_view kind = field(find_box(track.body, {"mdia", "hdlr"}), 8, 4);
            kind == "vide" || kind == "soun") {
            longest = std::max(longest, big_endian(track_duration(header), 0, time_bytes(header)));
        }
    }
    if (!edited.empty()) {
        set_duration(movie, movie_duration(find_box(movie, {"mvhd"})), longest);
    }
    std::size_t bytes = box_header_bytes;
    for (Box& box : boxes) {
        box.whole = edited.contains(&box) ? edited[&box] : box.whole;
        bytes += box.whole.size();
    }
    const auto write = [&file](std::string_view text) {
        file.write(std::as_bytes(std::span(text)));
    };
    if (!boxes.empty()) {
        file.seek(offset);
        write(as_big_endian(bytes, 4) + "moov");
        for (const Box& box : boxes) {
            write(box.whole);
        }
        if (file.position() < file.size()) {
            write(make_box("free", std::string(file.size() - file.position(), '\0')));
        }
    }
}

}  // namespace upmix::media
