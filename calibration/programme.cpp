#include "calibration/programme.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "dsp/core/units.hpp"

namespace upmix::calibration {

std::vector<std::vector<std::size_t>> Programme::channels_by_device() const {
    std::map<std::string, std::size_t> places;
    std::vector<std::vector<std::size_t>> lists;
    for (std::size_t channel = 0; channel < layout->size(); ++channel) {
        const auto place =
            places.try_emplace(devices.empty() ? "" : devices[channel].name, places.size()).first;
        lists.resize(places.size());
        lists[place->second].push_back(channel);
    }
    return lists;
}

std::optional<std::size_t> Programme::channel_in(std::size_t slot) const noexcept {
    const std::size_t count = layout->size();
    if (slot == 0 || slot > 2 * count) {
        return std::nullopt;
    }
    return slot <= count ? slot - 1 : 2 * count - slot;
}

float Programme::gain_in(std::size_t slot) const noexcept {
    const std::size_t channel = channel_in(slot).value_or(0);
    const bool lfe = layout->channels[channel].speaker == Speaker::lfe;
    return db_to_gain(lift_db(channel) - (lfe ? lfe_playback_db : 0) +
                      (slot > layout->size() ? second_pass_db : 0));
}

float Programme::lift_db(std::size_t channel) const noexcept {
    return layout->channels[channel].speaker == Speaker::lfe
               ? gain_to_db(1 / (sqrt_half * std::hypot(1.0F, db_to_gain(second_pass_db))))
               : 0;
}

std::vector<float> Programme::sweep(double sample_rate) const {
    constexpr double fade_in_octaves = 0.4;
    constexpr double fade_out_octaves = 0.15;
    const double e_fold_s = sweep_s / std::log(highest_hz / lowest_hz);
    const double top_hz = std::min(highest_hz, 0.47 * sample_rate);
    const double peak = db_to_gain(level_db);
    std::vector<float> samples(static_cast<std::size_t>(sweep_s * sample_rate));
    for (std::size_t n = 0; n < samples.size(); ++n) {
        const double hz = lowest_hz * std::exp(static_cast<double>(n) / sample_rate / e_fold_s);
        const double edge = std::min(std::log2(hz / lowest_hz) / fade_in_octaves,
                                     std::log2(top_hz / hz) / fade_out_octaves);
        const double fade = (1 - std::cos(std::numbers::pi * std::clamp(edge, 0.0, 1.0))) / 2;
        samples[n] = static_cast<float>(
            peak * fade * std::sin(2 * std::numbers::pi * e_fold_s * (hz - lowest_hz)));
    }
    return samples;
}

}  // namespace upmix::calibration
