#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "cli/progress_bar.hpp"
#include "engine/offline.hpp"
#include "media/formats.hpp"

namespace upmix::cli {

/// What all the files of one `upmix render` share.
struct RenderSetup {
    OfflineEngine& engine;
    std::string track;          ///< Empty is the default one.
    const media::Codec* codec;  ///< Null is the output's usual one.
    ProgressBar::Style progress;
    std::vector<FileInUse> settings_files;
};

/// Hears how much of the input has been read, and how long that is if this is known.
using RenderProgress = std::function<void(double seconds, std::optional<double> total_seconds)>;

/// Throws a `FileError` if `output` is a file that the render reads, under any name.
void refuse_file_in_use(const RenderSetup& setup, const std::string& output);

/// Returns the warnings, each as a line for the user.
[[nodiscard]] std::vector<std::string> render_file(const RenderSetup& setup,
                                                   const std::string& input,
                                                   const std::string& output,
                                                   const RenderProgress& progress);

}  // namespace upmix::cli
