#include "dsp/native/fold.hpp"

#include <algorithm>

#include "dsp/core/ramp.hpp"

namespace upmix {
namespace {

DownmixMethod method_of(const DownmixParameters& parameters) noexcept {
    return parameters.exact ? DownmixMethod::passive : parameters.method;
}

}  // namespace

Fold::Fold(const Timing& timing, const Layout& from, const Layout& to,
           const DownmixParameters& parameters, Simd simd)
    : simd_(simd),
      routes_(routes_between(from, to, method_of(parameters))),
      joining_(timing.bins()) {
    if (method_of(parameters) == DownmixMethod::comb_free) {
        for (const std::vector<Route>& routes : routes_) {
            for (std::size_t i = 1; i < routes.size(); ++i) {
                cascades_.emplace_back(timing, timing.bins(), parameters, simd);
            }
        }
    }
}

bool Fold::needs_spectra(ChannelSet active) const noexcept {
    const auto is_active = [active](const Route& route) { return active[route.source]; };
    return !cascades_.empty() && std::ranges::any_of(routes_, [&](const auto& routes) {
        return std::ranges::count_if(routes, is_active) > 1;
    });
}

ChannelSet Fold::speakers_of(ChannelSet active) const noexcept {
    ChannelSet speakers;
    for (std::size_t target = 0; target < routes_.size(); ++target) {
        speakers[target] = std::ranges::any_of(
            routes_[target], [active](const Route& route) { return active[route.source]; });
    }
    return speakers;
}

void Fold::process(const Block& in, ChannelSet active, Block& out) const noexcept {
    out.clear();
    for (std::size_t target = 0; target < routes_.size(); ++target) {
        for (const Route& route : routes_[target]) {
            if (active[route.source]) {
                add_scaled(out[target], in[route.source], Glide::steady(route.gain), simd_);
            }
        }
    }
}

void Fold::process(const ChannelSpectra& in, ChannelSet active, ChannelSpectra& out) noexcept {
    auto next_downmix = cascades_.begin();
    for (std::size_t target = 0; target < routes_.size(); ++target) {
        Spectrum& mix = out[target];
        mix.clear();
        bool occupied = false;
        for (const Route& route : routes_[target]) {
            const bool cascades = !cascades_.empty() && &route != &routes_[target].front();
            CombFreeDownmix* downmix = cascades ? &*next_downmix++ : nullptr;
            if (!active[route.source]) {
                continue;
            }
            if (downmix != nullptr && occupied) {
                joining_.clear();
                in.add_to(joining_, route, simd_);
                downmix->process(mix, joining_, mix);
            } else {
                in.add_to(mix, route, simd_);
            }
            occupied = true;
        }
    }
}

void Fold::reset() noexcept {
    for (CombFreeDownmix& downmix : cascades_) {
        downmix.reset();
    }
}

}  // namespace upmix
