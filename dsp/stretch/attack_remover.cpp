#include "dsp/stretch/attack_remover.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "dsp/core/units.hpp"
#include "dsp/stretch/prediction.hpp"

namespace upmix {
namespace {

constexpr auto context_frames = static_cast<FrameIndex>(max_known_values);
constexpr std::size_t edge_frames = 4;  // averaged for the power on each side of a region

// A bin is left alone up to the first of these multiples of its expected power, which noise seldom
// passes, and is wholly replaced from the second.
constexpr float kept_excess = 2;
constexpr float replaced_excess = 5;

float raised_cosine(FrameIndex position, FrameIndex length) noexcept {
    const float share = static_cast<float>(position) / static_cast<float>(length);
    return 0.5F - 0.5F * std::cos(pi * std::clamp(share, 0.0F, 1.0F));
}

}  // namespace

AttackRemover::AttackRemover(int sample_rate, std::size_t channels)
    : transform_(attack_transform(sample_rate, channels)) {}

FrameIndex AttackRemover::context() const noexcept {
    return (context_frames + 1) * transform_.hop() + transform_.size();
}

Attack AttackRemover::remove(Tape& tape, AttackRegion region, FrameIndex next_onset) {
    const FrameIndex hop = transform_.hop();
    const FrameIndex half = transform_.size() / 2;
    const FrameIndex guard_before = hop / 2;
    const FrameIndex guard_after = half;
    const FrameIndex start = region.onset - guard_before;
    region.end = std::min(region.end, next_onset - guard_before - guard_after);

    // The centres of the nearest frames that are clear of the region.
    const FrameIndex clear_before = start - half;
    const FrameIndex touched = (region.end + half - clear_before - 1) / hop;
    const FrameIndex clear_after = clear_before + (touched + 1) * hop;
    const FrameIndex usable_after =
        std::clamp<FrameIndex>((next_onset - half - clear_after) / hop, 0, context_frames);

    // Both contexts are in the order that leads up to the region.
    const Frames before =
        analyse(tape, clear_before - (context_frames - 1) * hop, hop, context_frames);
    const Frames after = analyse(tape, clear_after + (usable_after - 1) * hop, -hop, usable_after);
    Frames frames = analyse(tape, clear_before + hop, hop, touched);

    std::vector<float> fade(touched);  // the share of the backward prediction
    for (FrameIndex n = 0; n < touched && !after.empty(); ++n) {
        fade[n] =
            raised_cosine(clear_before + (n + 1) * hop - region.onset, region.end - region.onset);
    }
    const Frames tonal = interpolate(before, after, fade);
    const std::vector<float> power_before = power_at_edge(before);
    const std::vector<float> power_after = power_at_edge(after);

    Tape excess(tape.channels(), clear_before - half);
    std::vector<float> expected(transform_.bins());
    for (FrameIndex n = 0; n < touched; ++n) {
        std::ranges::transform(power_before, power_after, expected.begin(),
                               [&](float a, float b) { return a + fade[n] * fade[n] * (b - a); });
        keep_excess(frames[n], tonal[n], expected);
        transform_.overlap_add(frames[n], excess, clear_before + (n + 1) * hop);
    }

    const FrameIndex length = region.end + guard_after - start;
    Attack attack{region, start, Block(tape.channels(), length)};
    for (std::size_t channel = 0; channel < tape.channels(); ++channel) {
        const std::span<const float> found = excess.at(channel, start, length);
        const std::span<float> steady = tape.at(channel, start, length);
        const std::span<float> stored = attack.samples[channel];
        for (FrameIndex n = 0; n < length; ++n) {
            stored[n] = found[n] * raised_cosine(n, guard_before / 2) *
                        raised_cosine(length - n, guard_after);
            steady[n] -= stored[n];
        }
    }
    return attack;
}

AttackRemover::Frames AttackRemover::analyse(Tape& tape, FrameIndex first, FrameIndex step,
                                             FrameIndex count) {
    Frames frames(count, transform_.make_spectra());
    for (FrameIndex n = 0; n < count; ++n) {
        transform_.analyse(tape, first + n * step, frames[n]);
    }
    return frames;
}

std::vector<float> AttackRemover::power_at_edge(const Frames& context) const {
    const auto edge = std::span(context).last(std::min(edge_frames, context.size()));
    std::vector<float> mean(transform_.bins());
    std::vector<float> power(transform_.bins());
    for (const TapeTransform::Spectra& frame : edge) {
        transform_.measure_power(frame, power);
        for (std::size_t bin = 0; bin < mean.size(); ++bin) {
            mean[bin] += power[bin] / static_cast<float>(edge.size());
        }
    }
    return mean;
}

AttackRemover::Frames AttackRemover::interpolate(const Frames& before, const Frames& after,
                                                 std::span<const float> fade) const {
    Frames tonal(fade.size(), transform_.make_spectra());
    std::vector<std::complex<float>> known;
    std::vector<std::complex<float>> forward(fade.size());
    std::vector<std::complex<float>> backward(fade.size());
    const auto predict = [&](const Frames& context, std::size_t index, auto& rest) {
        known.resize(context.size());
        std::ranges::transform(context, known.begin(), [&](const auto& in) { return in[index]; });
        continue_series(known, rest);
    };
    for (std::size_t index = 0; index < tonal.front().size(); ++index) {
        predict(before, index, forward);
        predict(after, index, backward);
        for (std::size_t n = 0; n < fade.size(); ++n) {
            tonal[n][index] = (1 - fade[n]) * forward[n] + fade[n] * backward[fade.size() - 1 - n];
        }
    }
    return tonal;
}

// One gain serves all channels, so that the attack and what stays behind keep their directions.
void AttackRemover::keep_excess(TapeTransform::Spectra& frame, const TapeTransform::Spectra& tonal,
                                std::span<const float> expected_power) const {
    constexpr float tiny = 1e-20F;
    std::vector<float> whole(transform_.bins());
    std::vector<float> predicted(transform_.bins());
    std::vector<float> unpredicted(transform_.bins());
    transform_.measure_power(frame, whole);
    transform_.measure_power(tonal, predicted);
    std::ranges::transform(frame, tonal, frame.begin(), std::minus{});
    transform_.measure_power(frame, unpredicted);

    transform_.for_each_bin([&](std::size_t bin, std::size_t index, std::size_t mirror) {
        const float expected = expected_power[bin];
        const float noise = std::max(expected - predicted[bin], 0.0F);
        const float kept = std::min(std::sqrt(noise / (unpredicted[bin] + tiny)), 1.0F);
        const float excess = whole[bin] / (expected + tiny);
        const float share =
            std::clamp((excess - kept_excess) / (replaced_excess - kept_excess), 0.0F, 1.0F);
        frame[index] *= share * (1 - kept);
        if (mirror != index) {
            frame[mirror] *= share * (1 - kept);
        }
    });
}

}  // namespace upmix
