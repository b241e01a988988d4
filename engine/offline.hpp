#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "dsp/stretch/source.hpp"
#include "dsp/upmixer.hpp"
#include "engine/table.hpp"

namespace upmix {

struct FileInUse {
    std::string path;
    std::string_view role;  ///< For people: "the head".
};

/// Runs the engine on streams that need not keep to the clock, such as files. Several threads may
/// use it at once.
class OfflineEngine {
public:
    /// The layout `auto` is 5.1. `tempo` and `pitch_semitones` are as for `TempoAndPitch`.
    OfflineEngine(SoundSettings settings, double tempo, double pitch_semitones);

    [[nodiscard]] const Layout& output() const noexcept { return *settings_.output_layout; }
    [[nodiscard]] double tempo() const noexcept { return tempo_; }

    /// Loads the files that the settings name. Throws what `process` would throw for them.
    void prepare(int sample_rate);
    /// As `prepare`, and gives what an `Upmixer` of stereo is built with.
    [[nodiscard]] Format format_at(int sample_rate);

    /// What those files hold that is left out. Only the first call after loading gives it.
    [[nodiscard]] std::vector<std::string> take_warnings();
    /// The files that the settings name or, as far as they have been loaded, lead to.
    [[nodiscard]] std::vector<FileInUse> files_in_use();

    /// `source` at `output_rate` and in the `output` layout. It is aligned with `source`, and as
    /// long unless the tempo changes. `source` must outlive the result.
    [[nodiscard]] std::unique_ptr<AudioSource> process(AudioSource& source, const Layout& input,
                                                       int input_rate, int output_rate);

private:
    SoundSettings settings_;
    double tempo_;
    double pitch_semitones_;
    std::mutex mutex_;
    std::map<int, Format> formats_;  // by rate
    std::vector<std::string> warnings_;
    std::set<std::string> equaliser_files_;
};

}  // namespace upmix
