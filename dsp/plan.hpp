#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "dsp/format.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"

namespace upmix {

/// Which stages one input needs on its way to an output, and how conflicting settings resolve.
struct PathPlan {
    [[nodiscard]] static PathPlan choose(const Layout& input, const Layout& output,
                                         const Parameters& wanted) noexcept;

    /// Takes over the values that can glide, as `choose` would have resolved them.
    void glide_to(const Parameters& wanted, const Layout& output) noexcept;

    Parameters parameters;  ///< Those that the stages follow.
    const Layout* input;
    const Layout* speakers;  ///< The output's, or the virtual ones that it renders.
    bool binaural;           ///< They are virtual, and headphones render them.
    bool is_virtual;         ///< They are virtual, so several share each of the output's channels.
    bool upmix;              ///< The front pair can be upmixed.
    bool native;             ///< Channels can play as they came.
    bool shows_voice;  ///< The sound field tells the voice apart, even where nothing else needs to.
    std::size_t first_speaker = 0;  ///< Where `speakers` begin among the bed's virtual ones.
};

/// The structure of an `Upmixer`. It is chosen once, and each stage is given its part.
struct Plan {
    /// `sources` has the settings of each of the format's inputs, or is empty if all follow
    /// `wanted`. What concerns the listener or the speakers is always taken from `wanted`.
    [[nodiscard]] static Plan choose(const Format& format, const Parameters& wanted,
                                     std::span<const Parameters> sources = {});

    /// The path of one more input, beside those that were chosen for `wanted`. It is plain if it
    /// would need virtual speakers that they do not have.
    [[nodiscard]] PathPlan choose_another(const Layout& input, const Parameters& wanted,
                                          const Parameters& source) const noexcept;

    /// Takes over the values that can glide, as `choose` would have resolved them.
    void glide_to(const Parameters& wanted, std::span<const Parameters> sources) noexcept;

    const Layout* output;
    /// What the paths that are not binaural sum to: the output's channels, and after them the two
    /// surrounds that a transaural output renders.
    const Layout* bed;
    Parameters parameters;  ///< Those that the stages after the sum follow.
    std::vector<PathPlan> paths;
    /// The layouts that headphones render, side by side. Empty if no path is binaural.
    std::vector<const Layout*> virtual_speakers;
};

}  // namespace upmix
