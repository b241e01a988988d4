#include "dsp/native/fold.hpp"

#include "dsp/core/ramp.hpp"

namespace upmix {

Fold::Fold(const Timing& timing, const Layout& from, const Layout& to, DownmixMethod method,
           Simd simd)
    : simd_(simd), routes_(routes_between(from, to, method)), joining_(timing.bins()) {
    if (method == DownmixMethod::comb_free) {
        for (const std::vector<Route>& routes : routes_) {
            for (std::size_t i = 1; i < routes.size(); ++i) {
                cascades_.emplace_back(timing, timing.bins(), method, simd);
            }
        }
    }
}

void Fold::process(const Block& in, Block& out) const noexcept {
    out.clear();
    for (std::size_t target = 0; target < routes_.size(); ++target) {
        for (const Route& route : routes_[target]) {
            add_scaled(out[target], in[route.source], Glide::steady(route.gain), simd_);
        }
    }
}

void Fold::process(const ChannelSpectra& in, ChannelSpectra& out) noexcept {
    auto downmix = cascades_.begin();
    for (std::size_t target = 0; target < routes_.size(); ++target) {
        Spectrum& mix = out[target];
        mix.clear();
        for (const Route& route : routes_[target]) {
            if (cascades_.empty() || &route == &routes_[target].front()) {
                in.add_to(mix, route, simd_);
            } else {
                joining_.clear();
                in.add_to(joining_, route, simd_);
                (downmix++)->process(mix, joining_, mix);
            }
        }
    }
}

void Fold::reset() noexcept {
    for (CombFreeDownmix& downmix : cascades_) {
        downmix.reset();
    }
}

}  // namespace upmix
