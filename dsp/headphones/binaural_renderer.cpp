#include "dsp/headphones/binaural_renderer.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "dsp/core/ramp.hpp"
#include "dsp/headphones/binaural_cache.hpp"
#include "dsp/headphones/binaural_design.hpp"
#include "dsp/optional_stage.hpp"

namespace upmix {

/// Those of several layouts as one. They are in the same room, so they share its tail.
struct BinauralRenderer::Designs {
    Designs(const Timing& timing, std::span<const Layout* const> layouts, const HrirSet& hrirs,
            const HeadphoneParameters& parameters, Simd simd, BinauralCache* cache) {
        std::vector<StereoResponse>& all = filters.responses;
        for (const Layout* layout : layouts) {
            BinauralDesign design = cache != nullptr
                                        ? cache->design(timing, *layout, hrirs, parameters, simd)
                                        : design_binaural(timing, *layout, hrirs, parameters, simd);
            if (std::exchange(filters.pre_delay, design.filters.pre_delay)) {
                all.pop_back();
            }
            if (design.turning) {
                turning.push_back({std::move(design.turning), all.size()});
            }
            std::ranges::move(design.filters.responses, std::back_inserter(all));
        }
    }

    BinauralFilters filters;
    std::vector<Turning> turning;
};

BinauralRenderer::BinauralRenderer(const Timing& timing, std::span<const Layout* const> layouts,
                                   const HrirSet& hrirs, const HeadphoneParameters& parameters,
                                   Simd simd, BinauralCache* cache)
    : BinauralRenderer(timing, layouts, Designs(timing, layouts, hrirs, parameters, simd, cache),
                       simd) {
    turn_to(parameters.pose.value_or(HeadPose{}));
}

BinauralRenderer::BinauralRenderer(const Timing& timing, std::span<const Layout* const> layouts,
                                   Designs designs, Simd simd)
    : simd_(simd),
      turning_(std::move(designs.turning)),
      convolver_(timing.hop, designs.filters.responses, simd),
      ears_(2, timing.hop) {
    const auto& [responses, pre_delay] = designs.filters;
    if (pre_delay) {
        send_.emplace(timing, layouts, *pre_delay, simd);
        tail_ = send_->tail() + responses.back().left.size();
    }
    for (const StereoResponse& response : responses) {
        tail_ = std::max(tail_, response.left.size());
    }
}

BinauralRenderer::BinauralRenderer(BinauralRenderer&&) noexcept = default;
BinauralRenderer& BinauralRenderer::operator=(BinauralRenderer&&) noexcept = default;
BinauralRenderer::~BinauralRenderer() = default;

void BinauralRenderer::process(const Block& speakers, const std::vector<bool>& sounding,
                               Block& ears) noexcept {
    const bool sounds = feed(speakers, sounding);
    // Speakers that have just begun to play have nothing to fade from.
    for (Turning& turning : turning_) {
        bool plays = false;
        for (std::size_t n = 0; n < turning.responses->responses().size(); ++n) {
            plays = plays || convolver_.sounds(turning.first_channel + n);
        }
        if (!std::exchange(turning.playing, plays) && plays) {
            turn(turning);
        }
    }
    if (!sounds) {
        return;
    }
    convolver_.analyse();
    convolver_.accumulate();
    convolver_.synthesise(ears_[0], ears_[1]);
    bool has_turned = false;
    for (Turning& turning : turning_) {
        has_turned = (turning.playing && turn(turning)) || has_turned;
    }
    if (has_turned) {
        convolver_.fade_to_new_filters(ears_[0], ears_[1]);
    }
    for (std::size_t ear = 0; ear < ears_.channels(); ++ear) {
        add_scaled(ears[ear], ears_[ear], Glide::steady(1), simd_);
    }
}

bool BinauralRenderer::feed(const Block& speakers, const std::vector<bool>& sounding) noexcept {
    bool sounds = false;
    const auto give = [&](std::size_t input, std::span<const float> hop) {
        if (hop.empty()) {
            convolver_.rest(input);
        } else {
            convolver_.feed(input, hop);
        }
        sounds = sounds || convolver_.sounds(input);
    };
    for (std::size_t channel = 0; channel < speakers.channels(); ++channel) {
        give(channel, sounding[channel] ? speakers[channel] : std::span<const float>());
    }
    if (send_) {
        give(speakers.channels(), send_->process(speakers, sounding));
    }
    return sounds;
}

bool BinauralRenderer::turn(Turning& turning) noexcept {
    if (std::exchange(turning.pose, wanted_pose_) == wanted_pose_) {
        return false;
    }
    turning.responses->turn_to(wanted_pose_);
    convolver_.set_filters(turning.first_channel, turning.responses->responses(),
                           turning.responses->turning_frames());
    return true;
}

void BinauralRenderer::reset() noexcept {
    convolver_.reset();
    reset_if_on(send_);
    for (Turning& turning : turning_) {
        turning.playing = false;
    }
}

}  // namespace upmix
