#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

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

/// Plays virtual speakers to two ears: through the filters of `design_ear_filters`, in a room, and
/// for a head that turns. It adds no block of latency, and the nearest ear hears the nearest
/// speaker at once. A speaker that is silent costs nothing.
class BinauralRenderer {
public:
    /// The channels of `layouts` lie side by side. Each layout's filters are equalised as a set.
    ///
    /// Throws `std::invalid_argument` if `hrirs` is empty, silent or at another rate. A `cache`
    /// belongs to `hrirs`, and is used only during this call.
    BinauralRenderer(const Timing& timing, std::span<const Layout* const> layouts,
                     const HrirSet& hrirs, const HeadphoneParameters& parameters, Simd simd,
                     BinauralCache* cache = nullptr);
    BinauralRenderer(BinauralRenderer&&) noexcept;
    BinauralRenderer& operator=(BinauralRenderer&&) noexcept;
    ~BinauralRenderer();

    /// Adds one hop of the speakers that are `sounding` to the left and the right ear.
    void process(const Block& speakers, const std::vector<bool>& sounding, Block& ears) noexcept;
    /// The next hop fades to `pose`, if this was built with one.
    void turn_to(const HeadPose& pose) noexcept { wanted_pose_ = pose; }
    void reset() noexcept;

    /// How many frames the ears go on for after the last input.
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }

private:
    /// One layout's speakers, while the head is tracked.
    struct Turning {
        std::unique_ptr<EarlyResponses> responses;
        std::size_t first_channel;
        HeadPose pose{};
        bool playing = false;  ///< In the last hop.
    };
    struct Designs;

    BinauralRenderer(const Timing& timing, std::span<const Layout* const> layouts, Designs designs,
                     Simd simd);

    /// False if all is silent.
    [[nodiscard]] bool feed(const Block& speakers, const std::vector<bool>& sounding) noexcept;
    /// False if it faces that way already.
    bool turn(Turning& turning) noexcept;

    Simd simd_;
    std::vector<Turning> turning_;
    std::optional<ReverbSend> send_;  // only in a room: the convolver's last input
    Convolver convolver_;
    Block ears_;
    std::size_t tail_ = 0;
    HeadPose wanted_pose_;
};

}  // namespace upmix
