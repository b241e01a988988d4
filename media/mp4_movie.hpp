#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "media/link.hpp"
#include "media/output_file.hpp"

/// What FFmpeg does not pass on from the `moov` box of an MP4 file, or cannot write in it.
namespace upmix::media {

/// Which stretches of a track are played, one after another.
struct EditList {
    struct Edit {
        static constexpr std::int64_t empty = -1;

        std::uint64_t duration;   ///< In ticks of the movie.
        std::int64_t media_time;  ///< Where it starts, in ticks of the track. `empty` is a pause.
        bool at_normal_speed;
    };

    std::uint32_t movie_ticks_per_s;
    std::uint32_t media_ticks_per_s;
    std::vector<Edit> edits;
};
/// By the track's ID.
using EditLists = std::map<std::uint32_t, EditList>;

/// Those of a file that is not fragmented.
[[nodiscard]] EditLists read_edit_lists(Link& link);

/// Gives the tracks of a finished file these edit lists, and tags its HEVC `hvc1`, without which
/// Apple's players refuse it. `file` must be a draft whose last box is `moov`.
void amend_movie(OutputFile& file, const EditLists& lists);

}  // namespace upmix::media
