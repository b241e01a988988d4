#include "dsp/headphones/binaural_design.hpp"

#include <utility>

#include "dsp/headphones/ear_filters.hpp"
#include "dsp/headphones/late_response.hpp"
#include "dsp/headphones/room.hpp"

namespace upmix {

BinauralDesign design_binaural(const Timing& timing, const Layout& speakers, const HrirSet& hrirs,
                               const HeadphoneParameters& parameters, Simd simd) {
    std::vector<StereoResponse> dry = design_ear_filters(timing, speakers, hrirs);
    const bool own_room = holds_room(hrirs);
    const RoomDesign* room = own_room ? nullptr : design_of(parameters.room);
    const bool tracked = parameters.pose.has_value();
    if (room == nullptr && !tracked) {
        return {{std::move(dry), std::nullopt}, nullptr};
    }

    EarlyResponses::Setup setup{room, {}, own_room, tracked};
    if (room != nullptr) {
        setup.late = design_late_response(*room, timing);
    }
    auto early =
        std::make_unique<EarlyResponses>(timing, speakers, hrirs, std::move(dry), setup, simd);
    BinauralFilters filters{{early->responses().begin(), early->responses().end()}, std::nullopt};
    if (room != nullptr) {
        filters.responses.push_back(std::move(setup.late));
        filters.pre_delay = timing.frames(room->tail_from_ms);
    }
    return {std::move(filters), tracked ? std::move(early) : nullptr};
}

}  // namespace upmix
