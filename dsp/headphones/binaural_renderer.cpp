#include "dsp/headphones/binaural_renderer.hpp"

#include <algorithm>
#include <utility>

#include "dsp/headphones/binaural_cache.hpp"
#include "dsp/headphones/binaural_design.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {

BinauralRenderer::BinauralRenderer(const Timing& timing, const Layout& virtual_speakers,
                                   const HrirSet& hrirs, const HeadphoneParameters& parameters,
                                   Simd simd, BinauralCache* cache)
    : BinauralRenderer(timing, virtual_speakers,
                       cache != nullptr
                           ? cache->design(timing, virtual_speakers, hrirs, parameters, simd)
                           : design_binaural(timing, virtual_speakers, hrirs, parameters, simd),
                       simd) {
    turn_to(parameters.pose.value_or(HeadPose{}));
}

BinauralRenderer::BinauralRenderer(const Timing& timing, const Layout& virtual_speakers,
                                   BinauralDesign design, Simd simd)
    : turning_(std::move(design.turning)),
      convolver_(timing.hop, design.filters.responses, simd),
      tail_(design.filters.responses.front().left.size()) {
    if (const auto& [responses, pre_delay] = design.filters; pre_delay) {
        send_.emplace(timing, virtual_speakers, *pre_delay, simd);
        tail_ = std::max(tail_, send_->tail() + responses.back().left.size());
    }
}

BinauralRenderer::BinauralRenderer(BinauralRenderer&&) noexcept = default;
BinauralRenderer& BinauralRenderer::operator=(BinauralRenderer&&) noexcept = default;
BinauralRenderer::~BinauralRenderer() = default;

void BinauralRenderer::process(const Block& speakers, Block& ears) noexcept {
    const bool turns = turning_ && wanted_pose_ != pose_;
    if (turns) {
        pose_ = wanted_pose_;
        turning_->turn_to(pose_);
    }
    if (turns && !playing_) {
        convolver_.jump_to(turning_->responses(), turning_->turning_frames());
    }
    if (send_) {
        convolver_.feed(speakers.channels(), send_->process(speakers));
    }
    convolver_.process(speakers, ears[0], ears[1]);
    if (turns && playing_) {
        convolver_.fade_to(turning_->responses(), turning_->turning_frames(), ears[0], ears[1]);
    }
    playing_ = true;
}

void BinauralRenderer::reset() noexcept {
    convolver_.reset();
    reset_if_on(send_);
    playing_ = false;
}

}  // namespace upmix
