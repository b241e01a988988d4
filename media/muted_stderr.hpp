#pragma once

namespace upmix::media {

/// While one exists, what its thread prints to `stderr` is dropped. libFLAC, unless it is built
/// with `NDEBUG`, prints notes there about damaged files, and has no switch for them.
class MutedStderr {
public:
    /// Without this, nothing is dropped. Call it before any other thread starts.
    static void install();

    MutedStderr() noexcept;
    MutedStderr(const MutedStderr&) = delete;
    MutedStderr& operator=(const MutedStderr&) = delete;
    ~MutedStderr();

private:
    bool was_muted_;
};

}  // namespace upmix::media
