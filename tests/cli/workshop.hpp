#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tests/cli/sound_file.hpp"
#include "tests/support/scratch_folder.hpp"
#include "tests/support/signals.hpp"

namespace upmix::test {

/// A folder in which to run the built `upmix` on files that a test makes, as a user would. It is
/// the home folder too, so that the real user's presets play no part.
class Workshop : public ScratchFolder {
public:
    void save(std::string_view name, const Audio& audio, int format = float_wav,
              int rate = default_rate) const {
        save_sound(path(name), audio, format, rate);
    }
    [[nodiscard]] SoundFile load(std::string_view name) const { return load_sound(path(name)); }

    /// In `script`, `upmix` is the built program, and FFmpeg prints only errors.
    [[nodiscard]] CommandResult attempt(const std::string& script) const;
    /// Requires success with nothing on standard error, and returns standard output.
    std::string shell(const std::string& script) const;
    /// Checks that `script` exits with `status`, says `message` and leaves the same file names.
    void check_refusal(const std::string& script, int status, std::string_view message) const;

    /// Checks that `script` succeeds, with a warning that holds `message`.
    void check_warning(const std::string& script, std::string_view message) const;

    /// What FFmpeg makes of a file: `entries` is as for ffprobe's `-show_entries`.
    [[nodiscard]] std::string probe(const std::string& name, const std::string& entries) const;
};

/// Options with which a render only copies stereo.
inline const std::string untouched = " --layout 2.0 --set bypass=true";

/// 0.3 s of a different note in each channel. The fourth is low enough for an LFE channel.
[[nodiscard]] Audio notes(std::size_t channels, int rate = default_rate);
inline constexpr int no_note = -1;
/// Checks that each channel of `audio` holds that channel of `notes`, at about its level.
void check_notes(const Audio& audio, const std::vector<int>& expected);

/// As `error_db`, over all channels. Requires the same shape.
[[nodiscard]] double difference_db(const Audio& audio, const Audio& reference);

}  // namespace upmix::test
