#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "cli/render_file.hpp"

namespace upmix::cli {

/// What is to be done to render one tree into another.
struct RenderPlan {
    struct Job {
        std::filesystem::path input;
        std::filesystem::path output;
        std::uintmax_t bytes;
    };

    std::vector<Job> jobs;  ///< In the order of their names.
    std::size_t already_done = 0;
    std::vector<std::string> failures;  ///< Each reads "NAME: CAUSE".
};

/// Finds the audio files and films under `input`, by their names, and changes nothing.
[[nodiscard]] RenderPlan plan_render(const RenderSetup& setup, const std::filesystem::path& input,
                                     const std::filesystem::path& output);

}  // namespace upmix::cli
