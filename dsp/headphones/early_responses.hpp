#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "dsp/headphones/head_model.hpp"
#include "dsp/headphones/room.hpp"
#include "dsp/headphones/timbre.hpp"
#include "dsp/transform/convolver.hpp"
#include "dsp/transform/spectrum.hpp"
#include "dsp/transform/split_fft.hpp"

namespace upmix {

/// The part of each speaker's response that has a direction: its direct sound and its early
/// reflections. An equaliser for each speaker gives it, with its tail, the timbre and the loudness
/// that it has with no room.
class EarlyResponses {
public:
    struct Setup {
        const RoomDesign* room;  ///< May be null.
        StereoResponse late;     ///< That room's tail, from where it starts.
        bool own_room;           ///< The responses hold one, and `room` is null.
        bool tracked;            ///< The direct sound is modelled too, so that it can turn.
    };

    /// For a head at rest. `dry_filters` are those of `design_ear_filters`.
    EarlyResponses(const Timing& timing, const Layout& speakers, const HrirSet& hrirs,
                   std::vector<StereoResponse> dry_filters, const Setup& setup, Simd simd);

    /// Only if `tracked`. It does not allocate.
    void turn_to(const HeadPose& pose) noexcept;

    /// One for each channel.
    [[nodiscard]] std::span<const StereoResponse> responses() const noexcept { return responses_; }
    /// How many frames of them `turn_to` changes.
    [[nodiscard]] std::size_t turning_frames() const noexcept { return length_; }

private:
    struct Source {
        std::size_t channel;
        SoundPath direct;
        std::vector<SoundPath> reflections;
        StereoResponse measured;  // the direct sound, unless it is modelled
        StereoResponse own_room;  // all that follows the direct sound in such a file
        Spectrum equaliser;
    };

    void equalise(Source& source, const StereoResponse& dry, const StereoResponse& late,
                  DesignGrid& grid);
    void set_equaliser(Source& source, std::vector<float> taps);
    void compose(const Source& source, const Rotation& head) noexcept;

    Simd simd_;
    std::size_t length_;
    std::vector<StereoResponse> responses_;
    HeadModel head_;
    std::optional<BiquadPair> walls_;
    std::vector<Source> sources_;
    SplitFft fft_;
    Spectrum ears_;  // left in the real part, right in the imaginary
    std::vector<float> fade_;
};

}  // namespace upmix
