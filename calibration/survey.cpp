#include "calibration/survey.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "calibration/arrival.hpp"
#include "calibration/deconvolver.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/core/units.hpp"

namespace upmix::calibration {
namespace {

/// A response starts this long before the loudest speaker arrives, for nearer ones and for drift.
constexpr double head_start_s = 0.1;

constexpr float silent_below = 1e-5F;
constexpr float clipped_from = 0.99F;
/// Clipping ahead of a volume control shows as this share of all samples at the very peak.
constexpr double flat_top_share = 0.05;

// Over the noise.
constexpr double heard_from_db = 6;
constexpr double measurable_middle_db = 20;
constexpr double measurable_bass_db = 15;
/// Enough to compare the two passes. A compressor itself brings the sweeps down towards the noise.
constexpr double comparable_middle_db = 12;
/// This far under the loudest, a channel is crosstalk.
constexpr double crosstalk_db = 30;
/// A subwoofer's middle band lies at least this far under its bass.
constexpr double bass_only_db = 20;

// Between a speaker's two passes. Half of each is the error that may remain.
constexpr double most_level_difference_db = 1;
/// In the mean over the speakers. A compressor this mild shrinks each trim by a fifteenth.
constexpr double most_compression_db = 0.4;
constexpr double most_own_lag_s = 170e-6;
/// A device that is resampled to another's clock wanders about it.
constexpr double most_matched_lag_s = 1e-3;
constexpr double most_drift = 3e-3;

constexpr const char* louder_or_quieter = "turn the volume up, or make the room quieter";

double power_of(std::span<const float> samples) noexcept {
    return std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0);
}

void check_level(std::span<const float> samples) {
    float peak = 0;
    for (const float sample : samples) {
        peak = std::isfinite(sample) ? std::max(peak, std::abs(sample)) : HUGE_VALF;
    }
    if (peak < silent_below) {
        throw BadRecording("the microphone recorded only silence; is it muted, or the wrong one?");
    }
    const auto at_peak = std::ranges::count_if(
        samples, [peak](float sample) { return std::abs(sample) > 0.9999F * peak; });
    if (peak >= clipped_from ||
        static_cast<double>(at_peak) > flat_top_share * static_cast<double>(samples.size())) {
        throw BadRecording("the microphone clipped; turn its level or the volume down");
    }
}

/// For each channel, where in their slots the responses of its device peak. It can be up to a slot.
std::vector<double> find_latencies_s(const Programme& programme, std::span<const float> samples,
                                     int rate) {
    const Deconvolver deconvolver(programme, rate, programme.slot_s());
    std::vector<double> latencies_s(programme.layout->size());
    for (const std::vector<std::size_t>& channels : programme.channels_by_device()) {
        std::vector<float> energy;
        for (std::size_t sweep = 0; sweep < 2 * channels.size(); ++sweep) {
            const std::size_t slot =
                programme.slot_of(channels[sweep / 2], static_cast<int>(sweep % 2));
            const std::vector<float> taps = deconvolver.response(
                samples, static_cast<double>(slot) * programme.slot_s() - head_start_s);
            energy.resize(taps.size());
            std::ranges::transform(taps, energy, energy.begin(),
                                   [](float tap, float sum) { return sum + tap * tap; });
        }
        const auto peak = static_cast<double>(std::ranges::max_element(energy) - energy.begin());
        for (const std::size_t channel : channels) {
            latencies_s[channel] = peak / rate - head_start_s;
        }
    }
    return latencies_s;
}

/// Cuts the responses out of one channel of a recording.
class Take {
public:
    Take(const Programme& programme, std::span<const float> samples, double rate,
         std::vector<double> latencies_s)
        : programme_(programme),
          samples_(samples),
          rate_(rate),
          latencies_s_(std::move(latencies_s)),
          deconvolver_(programme, rate, Programme::pause_s) {}

    [[nodiscard]] RoomResponse noise() const { return {taps_of(0, 0), rate_}; }
    /// As it was recorded: the second is quieter.
    [[nodiscard]] RoomResponse pass(std::size_t channel, int pass) const {
        return {taps_of(programme_.slot_of(channel, pass), 0), rate_};
    }
    /// Of both passes, each moved halfway to the other, and weighted so as to leave the least
    /// noise.
    [[nodiscard]] RoomResponse mean(std::size_t channel, double lag_s) const {
        const std::vector<float> first = taps_of(programme_.slot_of(channel, 0), -lag_s / 2);
        std::vector<float> taps(first.size());
        const float second_gain = db_to_gain(Programme::second_pass_db);
        const float weight =
            db_to_gain(-programme_.lift_db(channel)) / (1 + second_gain * second_gain);
        add_scaled(taps, first, weight);
        add_scaled(taps, taps_of(programme_.slot_of(channel, 1), lag_s / 2), weight * second_gain);
        return {taps, rate_};
    }

private:
    [[nodiscard]] std::vector<float> taps_of(std::size_t slot, double shift_s) const {
        // The slot of silence ends when the first channel begins.
        const double latency_s = latencies_s_[programme_.channel_in(slot).value_or(0)];
        return deconvolver_.response(samples_, static_cast<double>(slot) * programme_.slot_s() +
                                                   latency_s - head_start_s + shift_s);
    }

    const Programme& programme_;
    std::span<const float> samples_;
    double rate_;
    std::vector<double> latencies_s_;  // by channel
    Deconvolver deconvolver_;
};

struct Hearing {
    std::size_t channel;
    bool bass_only;
    double level_db;
    double clearance_db;  ///< Over the noise.
    /// By how much the second pass is louder than its quieter sweep should make it.
    double compression_db;
};

/// The level that is left when the noise is taken out of it.
double without_noise_db(double level_db, double noise_db) noexcept {
    constexpr double least_share = 0.01;
    return level_db +
           10 * std::log10(std::max(1 - std::pow(10, (noise_db - level_db) / 10), least_share));
}

/// Throws if the quieter pass is too loud on the speakers as a whole.
void check_compression(std::span<const Hearing> heard) {
    double sum_db = 0;
    int count = 0;
    for (const Hearing& one : heard) {
        if (!one.bass_only && one.clearance_db >= comparable_middle_db) {
            sum_db += one.compression_db;
            ++count;
        }
    }
    if (count > 0 && sum_db / count > most_compression_db) {
        throw BadRecording(fmt::format(
            "the microphone compresses: sweeps that differ by {} dB were recorded {:.1f} dB apart; "
            "turn off its automatic gain and voice processing, try a lower --level, or use another",
            -Programme::second_pass_db, -Programme::second_pass_db - sum_db / count));
    }
}

void check_measurable(const Hearing& one, std::string_view label) {
    const double needed_db = one.bass_only ? measurable_bass_db : measurable_middle_db;
    if (one.clearance_db < needed_db) {
        throw BadRecording(
            fmt::format("there is too much noise: {} is {:.0f} dB above it, and needs {}; {}",
                        label, std::floor(one.clearance_db), needed_db, louder_or_quieter));
    }
    if (std::abs(one.compression_db) > most_level_difference_db) {
        throw BadRecording(fmt::format(
            "the two sweeps on {} differ: there was a noise, or {}", label,
            one.compression_db > 0 ? "that speaker or the microphone compresses; turn off its "
                                     "limiter or automatic gain, or try a lower --level"
                                   : "the microphone's automatic gain or noise suppression is on"));
    }
}

/// The channels that were heard. Throws unless each of them can be measured.
std::vector<Hearing> listen(const Programme& programme, const Take& take) {
    const RoomResponse noise = take.noise();
    std::vector<Hearing> heard;
    for (std::size_t channel = 0; channel < programme.layout->size(); ++channel) {
        const RoomResponse first = take.pass(channel, 0);
        const RoomResponse second = take.pass(channel, 1);
        const auto level_in = [&](Band band) {
            return std::max(first.level_db(band), second.level_db(band));
        };
        const auto clearance_in = [&](Band band) { return level_in(band) - noise.level_db(band); };
        const bool bass_only = clearance_in(bass_band) > heard_from_db &&
                               (clearance_in(middle_band) < heard_from_db ||
                                level_in(middle_band) < level_in(bass_band) - bass_only_db);
        const Band band = bass_only ? bass_band : middle_band;
        if (clearance_in(band) < heard_from_db) {
            continue;
        }
        const auto signal_db = [&](const RoomResponse& pass) {
            return without_noise_db(pass.level_db(band), noise.level_db(band));
        };
        heard.push_back({channel, bass_only, level_in(band), clearance_in(band),
                         signal_db(second) - signal_db(first) - Programme::second_pass_db});
    }
    if (std::ranges::all_of(heard, &Hearing::bass_only)) {
        throw BadRecording(
            fmt::format("no speaker was heard, only noise or silence; check the "
                        "microphone, {}",
                        louder_or_quieter));
    }
    const double floor_db = std::ranges::max(heard, {}, &Hearing::level_db).level_db - crosstalk_db;
    std::erase_if(heard, [&](const Hearing& one) { return one.level_db < floor_db; });
    check_compression(heard);
    for (const Hearing& one : heard) {
        check_measurable(one, info(programme.layout->channels[one.channel].speaker).label);
    }
    return heard;
}

/// The slope of the lag between two passes over the time between them.
double fit_drift(const Programme& programme, const Take& take, std::span<const Hearing> heard) {
    double moment = 0;
    double weight = 0;
    for (const Hearing& one : heard) {
        if (const std::size_t channel = one.channel; !one.bass_only) {
            const double apart_s =
                programme.slot_s() *
                static_cast<double>(programme.slot_of(channel, 1) - programme.slot_of(channel, 0));
            moment += apart_s * lag_s(take.pass(channel, 0), take.pass(channel, 1));
            weight += apart_s * apart_s;
        }
    }
    return weight > 0 ? std::clamp(moment / weight, -most_drift, most_drift) : 0;
}

}  // namespace

Survey survey(const Programme& programme, const Recording& recording) {
    const auto& [rate, channels] = recording;
    const std::vector<float>& samples = *std::ranges::max_element(channels, {}, power_of);
    check_level(samples);
    const bool stereo = channels.size() == 2 &&
                        power_of(channels[0]) + power_of(channels[1]) > 1.1 * power_of(samples);

    std::vector<double> latencies_s = find_latencies_s(programme, samples, rate);
    const Take rough(programme, samples, rate, latencies_s);
    const std::vector<Hearing> heard = listen(programme, rough);
    const double drift = fit_drift(programme, rough, heard);

    // The rough latency holds for the middle of the programme.
    for (double& latency_s : latencies_s) {
        latency_s -= drift * programme.slot_s() * static_cast<double>(programme.slots()) / 2;
    }
    const double latency_s = latencies_s[heard.front().channel];
    const double most_lag_s =
        programme.channels_by_device().size() > 1 ? most_matched_lag_s : most_own_lag_s;
    const auto take_of = [&, true_rate = recording.sample_rate *
                                         (1 + drift)](std::span<const float> channel) {
        return Take(programme, channel, true_rate, latencies_s);
    };
    const Take take = take_of(samples);
    Survey result{std::vector<std::optional<Survey::Path>>(programme.layout->size()), take.noise(),
                  latency_s, drift};
    for (const Hearing& one : heard) {
        const double lag =
            one.bass_only ? 0 : lag_s(take.pass(one.channel, 0), take.pass(one.channel, 1));
        if (std::abs(lag) > most_lag_s) {
            throw BadRecording("the recording has a gap, or the microphone moved; try again");
        }
        Survey::Path path{take.mean(one.channel, lag), one.bass_only};
        path.start_s = latencies_s[one.channel] - latency_s;
        if (stereo && !one.bass_only) {
            const auto arrival_at = [&](std::span<const float> capsule) {
                return broadband_arrival(take_of(capsule).pass(one.channel, 0)).time_s;
            };
            path.left_lead_s =
                arrival_at(recording.channels[1]) - arrival_at(recording.channels[0]);
        }
        result.paths[one.channel] = std::move(path);
    }
    return result;
}

}  // namespace upmix::calibration
