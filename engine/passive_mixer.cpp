#include "engine/passive_mixer.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/core/units.hpp"

namespace upmix {
namespace {

constexpr float half_power = std::numbers::sqrt2_v<float> / 2;
/// A gain crosses its whole range in 10 ms at 48 kHz.
constexpr float largest_gain_step = 1.0F / 480;

}  // namespace

PassiveMixer::PassiveMixer(const Format& format, const Parameters& parameters)
    : output_(format.output) {
    std::size_t from = 0;
    const auto add_layout = [&](const Layout& layout) {
        for (const Placement& channel : layout.channels) {
            add_routes(from++, channel);
        }
    };
    add_layout(*format.input);
    if (format.side_inputs) {
        add_layout(layout_named("2.0"));
        add_layout(layout_named("1.0"));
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

void PassiveMixer::set_parameters(const Parameters& parameters) noexcept {
    for (std::size_t to = 0; to < output_->size(); ++to) {
        const Placement& speaker = output_->channels[to];
        const float zone_db = speaker.zone() == Zone::lfe        ? parameters.bass.gain_db
                              : speaker.zone() == Zone::surround ? parameters.surround.gain_db
                              : speaker.zone() == Zone::centre   ? parameters.centre.gain_db
                                                                 : 0;
        const float trim_db = parameters.speakers[index(speaker.speaker)].trim_db;
        target_gains_[to] =
            db_to_gain(std::min(0.0F, parameters.output.gain_db + trim_db + zone_db));
    }
    ceiling_ = db_to_gain(parameters.output.ceiling_db);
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
    for (std::size_t to = 0; to < output.size(); ++to) {
        float& gain = gains_[to];
        for (float& sample : std::span(output[to], frames)) {
            gain += std::clamp(target_gains_[to] - gain, -largest_gain_step, largest_gain_step);
            sample = std::isfinite(sample) ? std::clamp(gain * sample, -ceiling_, ceiling_) : 0;
        }
    }
}

}  // namespace upmix
