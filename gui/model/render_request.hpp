#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "config/table.hpp"

namespace upmix::gui {

/// Whether a setting shapes the sound itself, as opposed to fitting it to a device or a room.
[[nodiscard]] bool shapes_the_sound(const SettingInfo& setting);

/// One of the codecs of `upmix render`.
struct FileFormat {
    std::string_view codec;
    std::string_view title;
    std::string_view extension;  ///< Of a song. A film is always Matroska.
    std::size_t most_channels;
    bool lossless;  ///< Only these can name speakers overhead.
};

/// Those that hold `layout`, the best first. There is always one.
[[nodiscard]] std::vector<const FileFormat*> formats_for(const Layout& layout);

/// All that decides what becomes of a file or a folder.
struct RenderRequest {
    std::filesystem::path input;
    std::filesystem::path folder;  ///< Empty is the input's own.
    const Layout* layout;
    const FileFormat* format;
    Settings sound;  ///< Only what shapes the sound is used, and `output.gain_db`.

    /// Such as "Song (5.1).flac" or "Song (5.1, Karaoke).flac", under a name that nothing has yet.
    [[nodiscard]] std::filesystem::path new_output() const;
    [[nodiscard]] std::vector<std::string> command(const std::filesystem::path& output) const;
};

}  // namespace upmix::gui
