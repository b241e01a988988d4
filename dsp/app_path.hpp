#pragma once

#include <cstddef>
#include <span>

#include "dsp/core/samples.hpp"
#include "dsp/input_path.hpp"
#include "dsp/plan.hpp"

namespace upmix {

/// The path of an input that comes and goes while an `Upmixer` plays, with settings of its own.
///
/// One takes over from another by a cross-fade of their common input. The two have the same
/// latency, so what they treat alike sums to what it was, and the old one's reverb rings out.
class AppPath {
public:
    /// `Upmixer::make_app_path` calls this.
    AppPath(const Timing& timing, const PathPlan& plan, const Format& format,
            std::size_t first_channel);
    AppPath(const AppPath&) = delete;
    AppPath& operator=(const AppPath&) = delete;

    /// As `InputPath::gather`, from all of the `Upmixer`'s input.
    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    /// Glides to new values. Those for which `needs_rebuild` holds stay as they were built.
    void set_parameters(const Parameters& parameters) noexcept;

    void fade_in() noexcept { open_frames_ = 0; }
    /// It is for good.
    void fade_out() noexcept { closing_ = true; }
    /// Ends a fade in at once.
    void open() noexcept { open_frames_ = fade_frames_; }
    /// After `fade_out`: nothing more will come out of it.
    [[nodiscard]] bool has_died_away() const noexcept { return frames_to_ring_ == 0; }

    [[nodiscard]] InputPath& path() noexcept { return path_; }

private:
    PathPlan plan_;
    const Layout* output_;
    InputPath path_;
    std::size_t first_channel_;

    std::size_t fade_frames_;
    std::size_t open_frames_;  // from 0, which is shut, to `fade_frames_`
    bool closing_ = false;
    std::size_t frames_to_ring_;
    Block faded_;
};

}  // namespace upmix
