#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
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
        /// For a film, where it goes if `output` cannot hold it. Otherwise empty.
        std::filesystem::path fallback{};

        /// `output`, unless only `fallback` exists.
        [[nodiscard]] const std::filesystem::path& written() const;
        /// "NAME: CAUSE".
        [[nodiscard]] std::string describe_failure(const std::exception& error) const;
    };

    std::vector<Job> files;        ///< All that was found, done or not.
    std::vector<Job> jobs;         ///< The audio and films to render, in the order of their names.
    std::vector<Job> companions;   ///< The covers, playlists and the like to write.
    std::size_t already_done = 0;  ///< Of the audio and films.
    std::vector<std::string> failures;  ///< Each reads "NAME: CAUSE".
};

/// Finds the audio files, films and companions under `input`, by their names, and changes nothing.
[[nodiscard]] RenderPlan plan_render(const RenderSetup& setup, const std::filesystem::path& input,
                                     const std::filesystem::path& output);

/// Absolute, with links followed as far as the path exists.
[[nodiscard]] std::filesystem::path real_path(const std::filesystem::path& path);
/// With its parents. Throws a `FileError`.
void make_folder(const std::filesystem::path& folder);

}  // namespace upmix::cli
