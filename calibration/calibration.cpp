#include "calibration/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "calibration/arrival.hpp"
#include "dsp/core/units.hpp"

namespace upmix::calibration {
namespace {

/// A speaker that ends above this needs the subwoofer.
constexpr double small_from_hz = 55;
constexpr double highest_crossover_hz = 250;
/// Capsules 3 cm apart give a front speaker twice this.
constexpr double least_side_lead_s = 20e-6;
constexpr double notable_shortfall_db = 1;
/// Sound takes this long for 7 m, by which a home's speakers hardly differ.
constexpr double notably_late_ms = 20;
/// A distance of 0 would mean an unknown one.
constexpr double least_distance_m = 0.1;

class Judge {
public:
    Judge(const Programme& programme, const Survey& survey)
        : programme_(programme), layout_(*programme.layout), survey_(survey) {
        for (std::size_t channel = 0; channel < layout_.size(); ++channel) {
            SpeakerResult speaker{layout_.channels[channel].speaker};
            if (const std::optional<Survey::Path>& path = survey.paths[channel]) {
                speaker.heard = true;
                speaker.tone = judge_tone(path->response, survey.noise, path->bass_only);
                heard_.push_back({channel, &*path});
            } else {
                result.notes.push_back(
                    fmt::format("{} is missing: nothing was heard from it.", label(channel)));
            }
            result.speakers.push_back(speaker);
        }
    }

    void place(double nearest_m);
    void trim();
    void choose_crossover();
    void check_subwoofer();
    void check_sides();

    Calibration result;

private:
    struct Heard {
        std::size_t channel;
        const Survey::Path* path;
    };

    [[nodiscard]] std::string_view label(std::size_t channel) const noexcept {
        return info(layout_.channels[channel].speaker).label;
    }
    [[nodiscard]] bool is_subwoofer(const Heard& one) const noexcept {
        return one.path->bass_only || layout_.channels[one.channel].speaker == Speaker::lfe;
    }

    /// The nearest speaker's distance that leaves `channel`, which is `late_ms` behind it, within
    /// the range of the settings.
    double make_room_for(std::size_t channel, double late_ms, double nearest_m);
    /// Moves each device's first arrival to the time 0, and keeps the difference as its lag.
    void take_out_lags(std::vector<Arrival>& arrivals);

    const Programme& programme_;
    const Layout& layout_;
    const Survey& survey_;
    std::vector<Heard> heard_;
};

double Judge::make_room_for(std::size_t channel, double late_ms, double nearest_m) {
    const double room_m = farthest_speaker_m - late_ms * sound_m_per_ms;
    if (room_m < least_distance_m) {
        result.faults.push_back(fmt::format(
            "{} is {:.0f} ms late, and delays can make up for {:.0f} ms: connect it by cable, or "
            "turn off its own processing, and measure again.",
            label(channel), late_ms, (farthest_speaker_m - least_distance_m) / sound_m_per_ms));
        return nearest_m;
    }
    if (late_ms > notably_late_ms) {
        result.notes.push_back(
            fmt::format("{} is {:.0f} ms late, as a wireless speaker can be. That counts as "
                        "distance, and the others will wait for it.",
                        label(channel), late_ms));
    }
    return std::min(nearest_m, room_m);
}

void Judge::take_out_lags(std::vector<Arrival>& arrivals) {
    std::vector<std::vector<std::size_t>> devices = programme_.channels_by_device();
    const bool several = devices.size() > 1;
    for (std::vector<std::size_t>& channels : devices) {
        std::erase_if(channels, [this](std::size_t channel) { return !survey_.paths[channel]; });
    }
    std::erase(devices, std::vector<std::size_t>{});
    std::vector<double> lags_ms;
    for (const std::vector<std::size_t>& channels : devices) {
        const std::size_t first =
            std::ranges::min(channels, {}, [&](std::size_t one) { return arrivals[one].time_s; });
        const double first_s = arrivals[first].time_s;
        for (const std::size_t channel : channels) {
            arrivals[channel].time_s -= first_s;
        }
        lags_ms.push_back(1000 * (survey_.paths[first]->start_s + first_s) -
                          (several ? programme_.devices[first].reported_latency_ms : 0));
    }
    for (std::size_t device = 0; several && device < devices.size(); ++device) {
        const double lag_ms = lags_ms[device] - std::ranges::min(lags_ms);
        const std::string name = printable(programme_.devices[devices[device].front()].name);
        if (lag_ms > longest_device_lag_ms) {
            result.faults.push_back(
                fmt::format("{} is {:.0f} ms late, and delays can make up for {} ms: connect it by "
                            "cable, or turn off its own processing, and measure again.",
                            name, lag_ms, longest_device_lag_ms));
        } else if (lag_ms > notably_late_ms) {
            result.notes.push_back(fmt::format(
                "{} is {:.0f} ms later than it reports, and the others will wait for it.", name,
                lag_ms));
        }
        for (const std::size_t channel : devices[device]) {
            result.speakers[channel].lag_ms = lag_ms;
        }
    }
}

void Judge::place(double nearest_m) {
    std::vector<Arrival> arrivals(layout_.size());
    // The microphone may be reversed too, so the majority is right. At a tie, the first is.
    double votes = 0;
    double vote = 1.5;
    for (const auto& [channel, path] : heard_) {
        if (!path->bass_only) {
            arrivals[channel] = broadband_arrival(path->response);
            votes += arrivals[channel].inverted ? vote : -vote;
            vote = 1;
        }
    }
    for (const auto& [channel, path] : heard_) {
        if (path->bass_only) {
            arrivals[channel] = bass_arrival(path->response, survey_.noise,
                                             result.speakers[channel].tone.pass_band);
        }
    }
    take_out_lags(arrivals);
    const std::size_t last = std::ranges::max(heard_, {}, [&](const Heard& one) {
                                 return arrivals[one.channel].time_s;
                             }).channel;
    nearest_m = make_room_for(last, 1000 * arrivals[last].time_s, nearest_m);
    for (const auto& [channel, path] : heard_) {
        SpeakerResult& speaker = result.speakers[channel];
        speaker.distance_m = nearest_m + 1000 * arrivals[channel].time_s * sound_m_per_ms;
        speaker.inverted = arrivals[channel].inverted != (votes > 0);
        if (speaker.inverted) {
            result.notes.push_back(
                fmt::format("{} is wired in reverse, which saving corrects.", label(channel)));
        }
    }
}

void Judge::trim() {
    const auto level_of = [this](const Heard& one) {
        return result.speakers[one.channel].tone.level_db(is_subwoofer(one) ? bass_band
                                                                            : middle_band);
    };
    double aim_db = HUGE_VAL;
    for (const Heard& one : heard_) {
        aim_db = is_subwoofer(one) ? aim_db : std::min(aim_db, level_of(one));
    }
    if (std::isinf(aim_db)) {
        result.faults.emplace_back("Only the subwoofer was heard.");
        return;
    }
    for (const Heard& one : heard_) {
        SpeakerResult& speaker = result.speakers[one.channel];
        const double shortfall_db = aim_db - level_of(one);
        speaker.trim_db = std::min(0.0, shortfall_db);
        if (shortfall_db > notable_shortfall_db && speaker.speaker == Speaker::lfe) {
            result.notes.push_back(fmt::format(
                "The subwoofer is {:.0f} dB too quiet: turn its own knob up, and measure again.",
                shortfall_db));
        }
        for (std::vector<double>* levels :
             {&speaker.tone.measured_db, &speaker.tone.corrected_db}) {
            for (double& db : *levels) {
                db += speaker.trim_db - aim_db;
            }
        }
    }
}

void Judge::choose_crossover() {
    double highest_hz = 0;
    for (const Heard& one : heard_) {
        if (!is_subwoofer(one)) {
            highest_hz = std::max(highest_hz, result.speakers[one.channel].tone.pass_band.bass.hz);
        }
    }
    const bool has_subwoofer =
        std::ranges::any_of(heard_, [this](const Heard& one) { return is_subwoofer(one); });
    if (highest_hz >= small_from_hz && has_subwoofer) {
        result.crossover_hz = std::min(10 * std::round(highest_hz / 10), highest_crossover_hz);
    }
}

void Judge::check_subwoofer() {
    const auto lfe = std::ranges::find(heard_, layout_.channel_of(Speaker::lfe), &Heard::channel);
    for (const auto& [channel, path] : heard_) {
        if (path->bass_only && layout_.channels[channel].speaker != Speaker::lfe) {
            result.faults.push_back(
                lfe != heard_.end() && !lfe->path->bass_only
                    ? fmt::format(
                          "{} and LFE are swapped: exchange their plugs, and measure again.",
                          label(channel))
                    : fmt::format(
                          "{} plays only bass: check what is plugged in there, and measure again.",
                          label(channel)));
        }
    }
}

void Judge::check_sides() {
    std::vector<std::string> swapped;
    bool any_right = false;
    for (const Heard& left : heard_) {
        const Placement& place = layout_.channels[left.channel];
        const auto right = std::ranges::find_if(heard_, [&](const Heard& other) {
            const Placement& mirror = layout_.channels[other.channel];
            return mirror.azimuth_deg == -place.azimuth_deg &&
                   mirror.elevation_deg == place.elevation_deg;
        });
        if (place.azimuth_deg <= 0 || right == heard_.end()) {
            continue;
        }
        const auto on_their_sides = [](const Heard& first, const Heard& second) {
            return first.path->left_lead_s > least_side_lead_s &&
                   second.path->left_lead_s < -least_side_lead_s;
        };
        any_right = any_right || on_their_sides(left, *right);
        if (on_their_sides(*right, left)) {
            swapped.push_back(
                fmt::format("{} and {} are swapped: exchange their plugs, and measure again.",
                            label(left.channel), label(right->channel)));
        }
    }
    if (any_right) {
        result.faults.insert(result.faults.end(), swapped.begin(), swapped.end());
    } else if (!swapped.empty()) {
        result.notes.emplace_back(
            "Left and right are swapped, unless the microphone faces backwards; `upmix test` tells "
            "which.");
    } else {
        result.notes.emplace_back(
            "This microphone cannot tell left from right; check that with `upmix test`.");
    }
}

}  // namespace

Calibration calibrate(const Programme& programme, const Survey& survey, double nearest_m) {
    Judge judge(programme, survey);
    judge.place(nearest_m);
    judge.trim();
    judge.choose_crossover();
    judge.check_subwoofer();
    judge.check_sides();
    return judge.result;
}

}  // namespace upmix::calibration
