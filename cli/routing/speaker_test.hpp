#pragma once

#include <string>
#include <vector>

namespace upmix::cli {

struct SpeakerTestOptions {
    std::vector<std::string> speakers;  ///< Labels such as "FL". None means all.
    double seconds = 1.5;               ///< For each speaker.
};

/// `upmix test`: plays a burst on each speaker in turn, and prints its name. It plays straight to
/// the daemon's target, through the same wiring and trims.
int speaker_test(const SpeakerTestOptions& options);

}  // namespace upmix::cli
