#include "engine/passive_mixer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/units.hpp"
#include "dsp/equaliser/design.hpp"

namespace upmix {
namespace {

constexpr float half_power = std::numbers::sqrt2_v<float> / 2;
/// A gain crosses its whole range in 10 ms at 48 kHz.
constexpr float largest_gain_step = 1.0F / 480;
/// The shares of the power of left plus right, and of left minus right, that leave the front pair.
constexpr float centre_share = 1.0F / 3;
constexpr float surround_share = 1.0F / 4;
/// Of left plus right. The subwoofer plays 10 dB up.
constexpr float bass_send = 0.158F;

}  // namespace

PassiveMixer::PassiveMixer(const Format& format, const Parameters& parameters)
    : output_(format.output), sample_rate_(format.sample_rate) {
    const bool spreads = !is_unmixed(parameters) && output_->size() > 2;
    std::size_t from = 0;
    const auto add_layout = [&](const Layout& layout) {
        if (spreads && layout.size() == 2) {
            stereo_ = from;
            add_matrix(from, from + 1);
            from += 2;
            return;
        }
        for (const Placement& channel : layout.channels) {
            add_routes(from++, channel);
        }
    };
    for (const Layout* input : format.inputs()) {
        add_layout(*input);
    }
    for (std::size_t to = 0; to < output_->size() && format.equaliser && !parameters.bypass; ++to) {
        equaliser_db_[to] = format.equaliser->channels[to].loudness_db;
    }
    set_parameters(parameters);
}

void PassiveMixer::add_routes(std::size_t from, const Placement& channel) {
    if (const auto own = output_->channel_of(channel.speaker)) {
        routes_.push_back({from, *own, 1});
        return;
    }
    for (std::size_t to = 0; to < output_->size() && channel.zone() != Zone::lfe; ++to) {
        const Placement& speaker = output_->channels[to];
        const bool opposite =
            std::abs(channel.azimuth_deg) < 180 && channel.azimuth_deg * speaker.azimuth_deg < 0;
        if (output_->size() == 1 || (speaker.zone() == Zone::front && !opposite)) {
            routes_.push_back({from, to, half_power});
        }
    }
}

void PassiveMixer::add_matrix(std::size_t left, std::size_t right) {
    const auto surrounds = static_cast<float>(output_->count(Zone::surround));
    const float mid_in_front = output_->has(Speaker::centre) ? std::sqrt(1 - centre_share) : 1;
    const float side_in_front = surrounds > 0 ? std::sqrt(1 - surround_share) : 1;
    for (std::size_t to = 0; to < output_->size(); ++to) {
        const Placement& speaker = output_->channels[to];
        const bool leftward = speaker.azimuth_deg * output_->channels[0].azimuth_deg > 0;
        const float sign = leftward ? 1 : -1;
        float mid = 0;
        float side = 0;
        if (speaker.zone() == Zone::front) {
            mid = mid_in_front / 2;
            side = sign * side_in_front / 2;
        } else if (speaker.zone() == Zone::centre) {
            mid = std::sqrt(centre_share / 2);
        } else if (speaker.zone() == Zone::surround) {
            side = sign * std::sqrt(surround_share / 2 / surrounds);
        } else {
            continue;
        }
        routes_.push_back({left, to, mid + side});
        routes_.push_back({right, to, mid - side});
    }
}

void PassiveMixer::add_bass(std::span<const float* const> input, std::span<float> lfe) noexcept {
    const FlushDenormals flush;
    for (std::size_t i = 0; stereo_ && i < lfe.size(); ++i) {
        const float sum = input[*stereo_][i] + input[*stereo_ + 1][i];
        bass_[0] += bass_smoothing_ * (bass_send * sum - bass_[0]);
        bass_[1] += bass_smoothing_ * (bass_[0] - bass_[1]);
        lfe[i] += bass_[1];
    }
    if (!std::isfinite(bass_[1]) || bass_smoothing_ == 0) {
        bass_ = {};
    }
}

void PassiveMixer::set_parameters(const Parameters& parameters) noexcept {
    for (std::size_t to = 0; to < output_->size(); ++to) {
        const Placement& speaker = output_->channels[to];
        const float zone_db = speaker.zone() == Zone::lfe        ? parameters.bass.gain_db
                              : speaker.zone() == Zone::surround ? parameters.surround.gain_db
                              : speaker.zone() == Zone::top      ? parameters.height.gain_db
                              : speaker.zone() == Zone::centre   ? parameters.centre.gain_db
                                                                 : 0;
        const float trim_db = parameters.speakers[index(speaker.speaker)].trim_db;
        target_gains_[to] = db_to_gain(
            std::min(0.0F, master_gain_db(parameters) + trim_db + zone_db + equaliser_db_[to]));
    }
    ceiling_ = db_to_gain(parameters.output.ceiling_db);
    const float radians = 2 * std::numbers::pi_v<float> * parameters.bass.crossover_hz /
                          static_cast<float>(sample_rate_);
    bass_smoothing_ = parameters.bass.mode == BassMode::off ? 0 : 1 - std::exp(-radians);
}

void PassiveMixer::process(std::span<const float* const> input, std::span<float* const> output,
                           std::size_t frames) noexcept {
    for (float* samples : output) {
        std::fill_n(samples, frames, 0.0F);
    }
    for (const auto& [from, to, gain] : routes_) {
        for (std::size_t i = 0; i < frames; ++i) {
            output[to][i] += gain * input[from][i];
        }
    }
    if (const auto lfe = output_->channel_of(Speaker::lfe)) {
        add_bass(input, {output[*lfe], frames});
    }
    for (std::size_t to = 0; to < output.size(); ++to) {
        float& gain = gains_[to];
        for (float& sample : std::span(output[to], frames)) {
            gain += std::clamp(target_gains_[to] - gain, -largest_gain_step, largest_gain_step);
            sample = std::isfinite(sample) ? std::clamp(gain * sample, -ceiling_, ceiling_) : 0;
        }
    }
}

}  // namespace upmix
