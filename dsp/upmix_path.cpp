#include "dsp/upmix_path.hpp"

#include <algorithm>

#include "dsp/core/ramp.hpp"
#include "dsp/core/units.hpp"

namespace upmix {

UpmixPath::UpmixPath(const Timing& timing, const Layout& layout, const Parameters& parameters,
                     Simd simd)
    : simd_(simd), stereo_(2, timing.hop), upmix_(timing, layout, parameters, simd) {
    if (parameters.mono_width > 0) {
        widener_.emplace(timing, parameters.mono_width, simd);
    }
    if (parameters.downmix.exact) {
        exact_.emplace(timing, layout, simd);
    }
}

void UpmixPath::steer(Block& input) noexcept {
    Block& stereo = stereo_of(input);
    if (exact_) {
        exact_->remember(stereo);
    }
    if (widener_) {
        widener_->process(stereo);
    }
    upmix_.steer(stereo);
}

void UpmixPath::render(Block& speakers) noexcept {
    upmix_.render(speakers);
    if (exact_) {
        exact_->replace_fronts(speakers);
    }
}

Block& UpmixPath::stereo_of(Block& input) noexcept {
    if (input.channels() == 2) {
        return input;
    }
    const bool mono = input.channels() == 1;
    for (std::size_t side = 0; side < 2; ++side) {
        std::ranges::copy(input[mono ? 0 : side], stereo_[side].begin());
        scale(stereo_[side], Glide::steady(mono ? sqrt_half : 1), simd_);
    }
    return stereo_;
}

void UpmixPath::set_parameters(const Parameters& parameters) noexcept {
    if (widener_) {
        widener_->set_width(parameters.mono_width);
    }
    upmix_.set_parameters(parameters);
}

void UpmixPath::reset() noexcept {
    if (widener_) {
        widener_->reset();
    }
    upmix_.reset();
    if (exact_) {
        exact_->reset();
    }
}

}  // namespace upmix
