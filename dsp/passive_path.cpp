#include "dsp/passive_path.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/units.hpp"
#include "dsp/downmix/routes.hpp"
#include "dsp/native/phantom_scaler.hpp"
#include "dsp/speakers/bass_feed.hpp"

namespace upmix {
namespace {

constexpr std::size_t mid_source = 0;
constexpr std::size_t side_source = 1;

/// The shares of the mid's power and of the side's that leave the front pair.
constexpr float passive_centre_share = 1.0F / 3;
constexpr float passive_surround_share = 1.0F / 4;
/// The upmix keeps the power of a band only to within this.
constexpr float passive_headroom_db = 1;
/// A setting that lowers only some of a source lowers the whole by no more than this. Any more
/// would leave in silence what the listener still wants to hear.
constexpr float deepest_partial_cut_db = -12;

float cut(float gain_db) noexcept {
    return db_to_gain(std::min(gain_db, 0.0F));
}

float partial_cut(float gain) noexcept {
    return std::clamp(gain, db_to_gain(deepest_partial_cut_db), 1.0F);
}

/// What the speakers around the listener do to the sound that is moved to them.
float surrounding_cut(const PathPlan& plan) noexcept {
    const Parameters& parameters = plan.parameters;
    return std::min(plan.speakers->count(Zone::surround) > 0 ? cut(parameters.surround.gain_db) : 1,
                    plan.speakers->count(Zone::top) > 0 ? cut(parameters.height.gain_db) : 1);
}

/// What is left of a sound when `share` of its power is moved there.
float cut_by_moving(const PathPlan& plan, float share) noexcept {
    return partial_cut(std::sqrt(1 - share + share * squared(surrounding_cut(plan))));
}

/// What the upmix can do to any sound at all.
float upmix_cut(const PathPlan& plan) noexcept {
    const Parameters& parameters = plan.parameters;
    return db_to_gain(-passive_headroom_db) * partial_cut(cut(parameters.transients.gain_db)) *
           cut_by_moving(plan, parameters.surround.direct);
}

}  // namespace

PassivePath::PassivePath(const Timing& timing, const PathPlan& plan, Simd simd)
    : simd_(simd),
      plan_(&plan),
      levels_(plan.input->size(), Ramp(timing, 0)),
      sources_(plan.input->size(), timing.hop) {
    // At the ears, or in one subwoofer, the copies of a spread sound would add up in phase.
    const bool spreads = !plan.is_virtual && plan.parameters.bass.mode != BassMode::redirect;
    if (has_pair() && !plan.native && spreads) {
        spread_pair(timing);
    } else {
        fold_channels();
    }
    follow_plan();
}

void PassivePath::spread_pair(const Timing& timing) {
    const Layout& layout = *plan_->speakers;
    const auto surrounds = static_cast<float>(layout.count(Zone::surround));
    const float mid_in_front = 1 - (layout.has(Speaker::centre) ? passive_centre_share : 0);
    const float side_in_front = 1 - (surrounds > 0 ? passive_surround_share : 0);
    for (std::size_t speaker = 0; speaker < layout.size(); ++speaker) {
        const Placement& place = layout.channels[speaker];
        const float sign = place.azimuth_deg > 0 ? 1 : -1;
        if (place.zone() == Zone::front) {
            sends_.push_back({mid_source, speaker, std::sqrt(mid_in_front / 2)});
            sends_.push_back({side_source, speaker, sign * std::sqrt(side_in_front / 2)});
        } else if (place.zone() == Zone::centre) {
            sends_.push_back({mid_source, speaker, std::sqrt(passive_centre_share)});
        } else if (place.zone() == Zone::surround) {
            sends_.push_back(
                {side_source, speaker, sign * std::sqrt(passive_surround_share / surrounds)});
        } else if (place.zone() == Zone::lfe) {
            sends_.push_back({mid_source, speaker, cut(plan_->parameters.downmix.unrelated_db)});
            bass_slope_.emplace(LinkwitzRiley::Pass::low,
                                BassFeed::slope_hz(timing, plan_->parameters.bass), timing.rate(),
                                simd_);
        }
    }
}

void PassivePath::fold_channels() {
    const DownmixParameters& downmix = plan_->parameters.downmix;
    const bool is_comb_free = downmix.method == DownmixMethod::comb_free && !downmix.exact;
    const auto routes = routes_between(*plan_->input, *plan_->speakers, DownmixMethod::passive);
    for (std::size_t speaker = 0; speaker < routes.size(); ++speaker) {
        // Like sounds add up in amplitude here, where a comb-free mix adds their powers.
        float in_phase = 0;
        for (const Route& route : routes[speaker]) {
            in_phase += squared(route.gain);
        }
        const float level = is_comb_free && routes[speaker].size() > 1
                                ? cut(downmix.unrelated_db) / std::sqrt(std::max(in_phase, 1.0F))
                                : 1;
        for (const Route& route : routes[speaker]) {
            const float gain = level * route.gain;
            if (has_pair() && route.source <= side_source) {
                sends_.push_back({mid_source, speaker, sqrt_half * gain});
                sends_.push_back(
                    {side_source, speaker, (route.source == 0 ? 1.0F : -1.0F) * sqrt_half * gain});
            } else {
                sends_.push_back({route.source, speaker, gain});
            }
        }
    }
}

float PassivePath::level_of(std::size_t source) const noexcept {
    const PathPlan& plan = *plan_;
    const Parameters& parameters = plan.parameters;
    const float centre = std::min(centred_gain(parameters.centre), 1.0F);
    // Attenuation lowers a whole band by how centred it is, and with it the rest of what is there.
    const float attenuation = centred_gain({.attenuation = parameters.centre.attenuation});
    const float voice = cut(parameters.voice.gain_db);
    switch (plan.input->channels[source].zone()) {
        case Zone::lfe:
            return parameters.downmix.exact && !plan.speakers->has(Speaker::lfe)
                       ? 0
                       : cut(parameters.bass.gain_db);
        case Zone::surround:
            return cut(parameters.surround.gain_db) * attenuation *
                   partial_cut(cut(parameters.centre.gain_db)) *
                   (parameters.expand_input ? cut_by_moving(plan, 1) : 1);
        case Zone::top:
            return cut(parameters.height.gain_db);
        case Zone::front:
        case Zone::centre:
            break;
    }
    const bool is_side = has_pair() && source == side_source;
    const float level = is_side ? attenuation * partial_cut(cut(parameters.centre.gain_db) * voice)
                                : centre * voice;
    if (!plan.upmix || source > side_source) {
        return level * (parameters.expand_input ? cut_by_moving(plan, 1) : 1);
    }
    if (is_side) {
        return level * upmix_cut(plan) * surrounding_cut(plan);
    }
    // Two speakers add up in phase, where the upmix may have used one.
    const bool in_phase = plan.binaural || parameters.bass.mode == BassMode::redirect;
    return level * upmix_cut(plan) * cut_by_moving(plan, parameters.surround.ambience) *
           (in_phase ? sqrt_half : 1);
}

void PassivePath::process(const Block& input, Block& speakers) noexcept {
    speakers.clear();
    for (const Send& send : sends_) {
        add_scaled(speakers[send.speaker], sources_[send.source], Glide::steady(send.gain), simd_);
    }
    if (bass_slope_) {
        const std::span<float> feed = speakers[*plan_->speakers->channel_of(Speaker::lfe)];
        bass_slope_->process(feed, feed);
    }
    take(input);
}

void PassivePath::take(const Block& input) noexcept {
    sources_.clear();
    const std::size_t paired = has_pair() ? 2 : 0;
    for (std::size_t source = 0; source < sources_.channels(); ++source) {
        const Glide level = levels_[source].next();
        if (source < paired) {
            const float right = source == mid_source ? sqrt_half : -sqrt_half;
            add_scaled(sources_[source], input[0], level * Glide::steady(sqrt_half), simd_);
            add_scaled(sources_[source], input[1], level * Glide::steady(right), simd_);
        } else {
            add_scaled(sources_[source], input[source], level, simd_);
        }
    }
}

void PassivePath::follow_plan() noexcept {
    for (std::size_t source = 0; source < levels_.size(); ++source) {
        levels_[source].set_target(level_of(source));
    }
}

void PassivePath::reset() noexcept {
    std::ranges::for_each(levels_, &Ramp::finish);
    sources_.clear();
    if (bass_slope_) {
        bass_slope_->reset();
    }
}

}  // namespace upmix
