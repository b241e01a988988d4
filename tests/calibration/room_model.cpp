#include "tests/calibration/room_model.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/units.hpp"
#include "dsp/equaliser/curve.hpp"

namespace upmix::test {
namespace {

/// With the reflections, and a wireless speaker's lag.
constexpr double longest_way_s = 1;
constexpr int interpolation_reach = 8;
constexpr int reflections = 24;

std::size_t model_frames(double seconds) {
    return static_cast<std::size_t>(std::lround(seconds * RoomModel::rate));
}

}  // namespace

RoomModel RoomModel::living_room() {
    return {{{2.60, 0, 35, 0, false, 100e-6, 110},
             {2.85, -1.5, 35, 0, false, -100e-6},
             {2.31, 2, 70},
             {3.40, 13, 18, 150, false, 0, 47},
             {1.50, 4, 120, 0, true, 180e-6},
             {1.92, 1, 120, 0, false, -180e-6}}};
}

SimulatedRoom::SimulatedRoom(const RoomModel& model) : model_(model) {
    for (const ModelSpeaker& speaker : model.speakers) {
        Source& source = sources_.emplace_back();
        const auto add_filter = [&](Biquad first, Biquad second) {
            source.filters.emplace_back(std::array{first, second}, RoomModel::rate, best_simd());
        };
        const EqFilter mode{EqFilter::Type::peak, speaker.mode_hz, RoomModel::mode_db,
                            RoomModel::mode_q};
        add_filter(Biquad::high_pass(speaker.lowest_hz),
                   speaker.mode_hz > 0 ? mode.prototype(RoomModel::rate) : Biquad::identity());
        if (speaker.highest_hz > 0) {
            add_filter(Biquad::low_pass(speaker.highest_hz, 0.54),
                       Biquad::low_pass(speaker.highest_hz, 1.31));
        }
        const double direct_s = model.latency_s + speaker.distance_m / 343;
        const float gain = (speaker.reversed ? -1.0F : 1.0F) *
                           db_to_gain(static_cast<float>(speaker.gain_db + model.microphone_db));
        source.echoes.push_back({{model_frames(direct_s - speaker.left_lead_s / 2),
                                  model_frames(direct_s + speaker.left_lead_s / 2)},
                                 gain});
        for (int n = 0; n < reflections; ++n) {
            const double later_s =
                0.003 + 0.004 * (n + static_cast<double>(random_() % 1000) / 1000);
            const std::size_t delay = model_frames(direct_s + later_s);
            const float sign = random_() % 2 == 0 ? 1 : -1;
            source.echoes.push_back({{delay, delay + random_() % 8},
                                     sign * gain * 0.14F * std::pow(0.8F, static_cast<float>(n))});
        }
    }
}

std::vector<float> SimulatedRoom::process(std::span<const float> played) {
    const FlushDenormals flush_denormals;
    std::vector<float> sound(played.size() / sources_.size());
    for (std::size_t channel = 0; channel < sources_.size(); ++channel) {
        for (std::size_t n = 0; n < sound.size(); ++n) {
            sound[n] = played[n * sources_.size() + channel];
        }
        for (BiquadPair& filter : sources_[channel].filters) {
            filter.process(sound, sound);
        }
        for (std::size_t capsule = 0; capsule < air_.size(); ++capsule) {
            air_[capsule].resize(played_ + sound.size() +
                                 model_frames(model_.latency_s + longest_way_s));
            for (const Echo& echo : sources_[channel].echoes) {
                add_scaled(
                    std::span(air_[capsule]).subspan(played_ + echo.delays[capsule], sound.size()),
                    sound, echo.gain);
            }
        }
    }
    played_ += sound.size();

    std::normal_distribution<float> noise(0, db_to_gain(static_cast<float>(model_.noise_db)));
    std::vector<float> recorded;
    while (read_at_ + interpolation_reach < static_cast<double>(played_)) {
        rumble_ = 0.99F * rumble_ + 0.14F * noise(random_);
        for (const std::vector<float>& air : air_) {
            recorded.push_back(std::clamp(sample_at(air) + rumble_ + noise(random_), -1.0F, 1.0F));
        }
        read_at_ += 1 / (1 + model_.drift);
    }
    return recorded;
}

float SimulatedRoom::sample_at(const std::vector<float>& air) const noexcept {
    const auto whole = static_cast<std::size_t>(read_at_);
    const auto fraction = static_cast<float>(read_at_ - static_cast<double>(whole));
    const float sine = std::sin(pi * std::min(fraction, 1 - fraction)) / pi;
    float sum = 0;
    for (int n = 1 - interpolation_reach; n <= interpolation_reach && whole >= interpolation_reach;
         ++n) {
        const float distance = static_cast<float>(n) - fraction;
        const float taper = 1 - distance * distance / (interpolation_reach * interpolation_reach);
        const float sinc = distance == 0 ? 1 : (n % 2 == 0 ? -sine : sine) / distance;
        sum += air[whole + n] * sinc * taper * taper * taper;
    }
    return sum;
}

}  // namespace upmix::test
