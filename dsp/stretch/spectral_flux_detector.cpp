#include "dsp/stretch/spectral_flux_detector.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace upmix {
namespace {

constexpr double attack_frame_ms = 10.7;
constexpr FrameIndex attack_overlap = 4;
constexpr FrameIndex size_step = 16;  // so that a hop has eight frames or more, at any rate

// Spans of time, in hops of 2.7 ms.
constexpr FrameIndex peak_gap = 2;     // the newest frames already hold the attack's foot
constexpr FrameIndex peak_memory = 8;  // over a period of the lowest voice, or each pulse is a hit
constexpr FrameIndex spacing = 5;      // closer hits are one attack
constexpr FrameIndex shortest_region = 3;
constexpr FrameIndex longest_region = 24;
constexpr FrameIndex decay_span = 4;
constexpr FrameIndex hops_behind = 4;  // to a frame that ends before the onset
constexpr FrameIndex hops_ahead = longest_region + decay_span;

// The threshold. Steady noise rises by about 0.04; lower finds softer hits, and more false ones.
constexpr float least_rise = 0.12F;
constexpr float times_usual_rise = 2.5F;
constexpr float usual_rise_step = 0.02F;  // about 130 ms

// A region goes on while its level falls to this share within `decay_span`, about 1 dB in 10 ms,
// and stays this far above the level before the attack.
constexpr float decaying_share = 0.9F;
constexpr float above_background = 1.15F;

constexpr float inaudible_magnitude = 1e-6F;

}  // namespace

TapeStft attack_transform(int sample_rate, std::size_t channels) {
    const FrameIndex size = TapeStft::size_for(sample_rate, attack_frame_ms, size_step);
    return {channels, size, size / attack_overlap};
}

SpectralFluxDetector::SpectralFluxDetector(int sample_rate, std::size_t channels)
    : transform_(attack_transform(sample_rate, channels)),
      spectra_(transform_.make_spectra()),
      weights_(transform_.bins()),
      peaks_(transform_.bins()),
      magnitudes_(peak_memory + peak_gap, std::vector<float>(transform_.bins())),
      measures_(hops_behind + hops_ahead + 1),
      centre_(-(hops_ahead + attack_overlap) * transform_.hop()) {
    for (std::size_t bin = 0; bin < weights_.size(); ++bin) {
        weights_[bin] = std::sqrt(static_cast<float>(bin) / static_cast<float>(weights_.size()));
    }
}

FrameIndex SpectralFluxDetector::longest() const noexcept {
    return longest_region * transform_.hop() + transform_.size();
}

FrameIndex SpectralFluxDetector::searched() const noexcept {
    return centre_ - transform_.size() / 2;
}

FrameIndex SpectralFluxDetector::needed() const noexcept {
    return centre_ + hops_ahead * transform_.hop() + transform_.size() / 2;
}

std::optional<AttackRegion> SpectralFluxDetector::step(Tape& tape) {
    const FrameIndex hop = transform_.hop();
    const FrameIndex centre = centre_;
    centre_ += hop;
    measures_.pop_front();
    measures_.push_back(measure(tape, centre + hops_ahead * hop));

    const float rise = measures_[hops_behind].rise;
    const float threshold = std::max(least_rise, times_usual_rise * usual_rise_);
    usual_rise_ += usual_rise_step * (std::min(rise, threshold) - usual_rise_);
    if (rise <= threshold || rise < measures_[hops_behind + 1].rise ||
        rise < measures_[hops_behind - 1].rise) {
        return std::nullopt;
    }
    const FrameIndex onset = std::max<FrameIndex>(find_onset(tape, centre), 0);
    if (last_onset_ && onset < *last_onset_ + spacing * hop) {
        return std::nullopt;
    }
    last_onset_ = onset;
    return AttackRegion{onset,
                        std::max(centre + hops_of_decay() * hop, onset + shortest_region * hop)};
}

SpectralFluxDetector::Measure SpectralFluxDetector::measure(Tape& tape, FrameIndex centre) {
    std::vector<float> now = std::move(magnitudes_.front());
    magnitudes_.pop_front();
    transform_.analyse(tape, centre, spectra_);
    TapeStft::measure_power(spectra_, now);

    std::ranges::fill(peaks_, inaudible_magnitude * static_cast<float>(transform_.size()));
    for (FrameIndex past = 0; past < peak_memory; ++past) {
        std::ranges::transform(peaks_, magnitudes_[past], peaks_.begin(),
                               [](float a, float b) { return std::max(a, b); });
    }
    float level = 0;
    float above = 0;
    float below = 0;
    for (std::size_t bin = 0; bin < now.size(); ++bin) {
        now[bin] = std::sqrt(now[bin]);
        level += weights_[bin] * now[bin];
        above += weights_[bin] * std::max(now[bin] - peaks_[bin], 0.0F);
        below += weights_[bin] * peaks_[bin];
    }
    magnitudes_.push_back(std::move(now));
    return {level, above / below};
}

// Where the treble's energy over the next hop, its first part above all, is largest against that
// over the two hops before.
FrameIndex SpectralFluxDetector::find_onset(Tape& tape, FrameIndex centre) const {
    const FrameIndex hop = transform_.hop();
    const FrameIndex first = centre - transform_.size() / 2 - 2 * hop;
    const FrameIndex frames = transform_.size() + 3 * hop;
    std::vector<double> running(frames + 1);
    for (std::size_t channel = 0; channel < tape.channels(); ++channel) {
        const std::span<const float> samples = tape.at(channel, first - 1, frames + 1);
        for (FrameIndex n = 0; n < frames; ++n) {
            running[n + 1] += std::pow(samples[n + 1] - samples[n], 2);
        }
    }
    std::partial_sum(running.begin(), running.end(), running.begin());

    // The floor, 30 dB down, keeps a murmur out of silence from counting as the onset.
    const double floor = 1e-3 * running.back() + 1e-30;
    FrameIndex onset = 2 * hop;
    double best = 0;
    for (FrameIndex n = 2 * hop; n + hop <= frames; ++n) {
        const double after =
            running[n + hop] + running[n + hop / 4] + running[n + hop / 8] - 3 * running[n];
        const double ratio = after / (running[n] - running[n - 2 * hop] + floor);
        if (ratio >= best) {
            best = ratio;
            onset = n;
        }
    }
    return first + onset;
}

FrameIndex SpectralFluxDetector::hops_of_decay() const noexcept {
    const auto level = [&](FrameIndex hops) { return measures_[hops_behind + hops].level; };
    FrameIndex hops = 0;
    while (hops < decay_span && level(hops + 1) > level(hops)) {
        ++hops;
    }
    while (hops < longest_region && level(hops + decay_span) < decaying_share * level(hops) &&
           level(hops) > above_background * level(-hops_behind)) {
        ++hops;
    }
    return hops;
}

}  // namespace upmix
