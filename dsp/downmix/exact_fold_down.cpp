#include "dsp/downmix/exact_fold_down.hpp"

#include <algorithm>
#include <utility>

#include "dsp/core/ramp.hpp"

namespace upmix {

ExactFoldDown::ExactFoldDown(const Timing& timing, const Layout& layout, Simd simd)
    : simd_(simd),
      others_(routes_between(layout, layout_named("2.0"), DownmixMethod::passive)),
      newest_(2, timing.hop),
      previous_(2, timing.hop) {
    for (std::vector<Route>& side : others_) {
        std::erase_if(side, [&](const Route& route) {
            const Speaker speaker = layout.channels[route.source].speaker;
            return is_front_pair(speaker) || speaker == Speaker::lfe;
        });
    }
}

void ExactFoldDown::remember(const Block& stereo) noexcept {
    std::swap(newest_, previous_);
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(stereo[side], newest_[side].begin());
    }
}

void ExactFoldDown::replace_fronts(Block& speakers) const noexcept {
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(previous_[side], speakers[side].begin());
        for (const Route& route : others_[side]) {
            add_scaled(speakers[side], speakers[route.source], Glide::steady(-route.gain), simd_);
        }
    }
}

}  // namespace upmix
