#pragma once

#include <memory>
#include <optional>

#include "dsp/core/samples.hpp"
#include "dsp/core/simd.hpp"
#include "dsp/headphones/hrir_set.hpp"
#include "dsp/headphones/reverb_send.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/timing.hpp"
#include "dsp/transform/convolver.hpp"

namespace upmix {

class BinauralCache;
class EarlyResponses;
struct BinauralDesign;

/// Plays a layout's speakers to two ears: through the filters of `design_ear_filters`, in a room,
/// and for a head that turns. It adds no block of latency, and the nearest ear hears the nearest
/// speaker at once.
class BinauralRenderer {
public:
    /// Throws `std::invalid_argument` if `hrirs` is empty, silent or at another rate. A `cache`
    /// belongs to `hrirs`, and is used only during this call.
    BinauralRenderer(const Timing& timing, const Layout& virtual_speakers, const HrirSet& hrirs,
                     const HeadphoneParameters& parameters, Simd simd,
                     BinauralCache* cache = nullptr);
    BinauralRenderer(BinauralRenderer&&) noexcept;
    BinauralRenderer& operator=(BinauralRenderer&&) noexcept;
    ~BinauralRenderer();

    /// One hop of every virtual speaker in. Overwrites the left and the right ear.
    void process(const Block& speakers, Block& ears) noexcept;
    /// The next hop fades to `pose`, if this was built with one.
    void turn_to(const HeadPose& pose) noexcept { wanted_pose_ = pose; }
    void reset() noexcept;

    /// How many frames the ears go on for after the last input.
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }

private:
    BinauralRenderer(const Timing& timing, const Layout& virtual_speakers, BinauralDesign design,
                     Simd simd);

    std::unique_ptr<EarlyResponses> turning_;  // only while the head is tracked
    std::optional<ReverbSend> send_;           // only in a room: the convolver's last input
    Convolver convolver_;
    std::size_t tail_;
    HeadPose pose_;
    HeadPose wanted_pose_;
    bool playing_ = false;
};

}  // namespace upmix
