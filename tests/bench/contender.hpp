#pragma once

#include <string>

#include "tests/support/scratch_folder.hpp"
#include "tests/support/signals.hpp"

namespace upmix::bench {

/// An upmixer as a shell command, which turns `in.wav` into `out.wav`.
struct Contender {
    std::string name;
    std::string command;
};

[[nodiscard]] std::string shell_word(const std::string& text);

[[nodiscard]] Contender upmix_contender(const std::string& name, const std::string& program,
                                        const std::string& options = {});
/// The `surround` filter on one thread. Its output is float or 24-bit, as `upmix` would choose.
[[nodiscard]] Contender ffmpeg_contender(const std::string& name,
                                         const std::string& filter_options = {},
                                         bool floats = true);

/// Any other filter graph of FFmpeg, with float output.
[[nodiscard]] Contender ffmpeg_filter(const std::string& graph);

/// Returns standard output, or throws with standard error if the script fails.
std::string run_checked(const test::ScratchFolder& folder, const std::string& script);

/// Runs a contender on audio in memory. Whatever its delay, the result is aligned with the input.
class AlignedContender {
public:
    explicit AlignedContender(Contender contender);

    [[nodiscard]] test::Audio operator()(test::Audio input) const;

private:
    Contender contender_;
    test::ScratchFolder folder_;
    std::size_t delay_ = 0;
};

}  // namespace upmix::bench
