#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

/// The files that lie beside the audio in a library.
namespace upmix::media {

enum class Companion : std::uint8_t {
    unchanging,  ///< A cover, a booklet, notes or subtitles.
    lyrics,
    cue_sheet,
    m3u,
    pls,
    xspf,
};

/// What the extension of `path` stands for.
[[nodiscard]] std::optional<Companion> companion_named(const std::string& path);

/// Gives the path that is to stand for one in a playlist or a cue sheet.
using Rename = std::function<std::string(const std::string& path)>;

/// `text` with the files that it names renamed, and its times as they are at `tempo`. All else
/// stays byte for byte, in any encoding that has ASCII in it.
[[nodiscard]] std::string mend_companion(Companion kind, std::string_view text,
                                         const Rename& rename, double tempo);

}  // namespace upmix::media
