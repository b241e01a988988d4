#include "dsp/stretch/attack_remover.hpp"

#include <algorithm>
#include <cmath>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

constexpr FrameIndex context_frames = 24;  // on each side of a region, to predict from
constexpr std::size_t prediction_order = 6;
constexpr std::size_t edge_frames = 4;  // averaged for the power on each side of a region

// See `TransientReplacer::Design`. Noise seldom passes the first.
constexpr float kept_excess = 2;
constexpr float replaced_excess = 5;

float raised_cosine(FrameIndex position, FrameIndex length) noexcept {
    const float share = static_cast<float>(position) / static_cast<float>(length);
    return 0.5F - 0.5F * std::cos(pi * std::clamp(share, 0.0F, 1.0F));
}

}  // namespace

AttackRemover::AttackRemover(int sample_rate, std::size_t channels, float noise_share)
    : transform_(attack_transform(sample_rate, channels)),
      predictor_(transform_.bins(), context_frames, prediction_order, best_simd()),
      replacer_({TransientReplacer::Rule::magnitude_subtraction, transform_.bins(),
                 static_cast<std::size_t>(transform_.size() / transform_.hop()), noise_share,
                 kept_excess, replaced_excess},
                best_simd()) {}

FrameIndex AttackRemover::context() const noexcept {
    return (context_frames + 1) * transform_.hop() + transform_.size();
}

Attack AttackRemover::remove(Tape& tape, AttackRegion region, FrameIndex next_onset) {
    const FlushDenormals flush_denormals;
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
        replacer_.keep_transient(frames[n], tonal[n], expected, 1);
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
    for (const TapeStft::Spectra& frame : edge) {
        for (const SpectrumPair& pair : frame) {
            pair.add_power_to(mean, 1 / static_cast<float>(edge.size()));
        }
    }
    return mean;
}

AttackRemover::Frames AttackRemover::interpolate(const Frames& before, const Frames& after,
                                                 std::span<const float> fade) {
    Frames tonal(fade.size(), transform_.make_spectra());
    SpectrumPair next(transform_.bins());
    for (std::size_t pair = 0; pair < tonal.front().size(); ++pair) {
        fit(before, pair);
        for (std::size_t n = 0; n < fade.size(); ++n) {
            predictor_.predict(next);
            tonal[n][pair].add(next, 1 - fade[n]);
        }
        fit(after, pair);
        for (std::size_t n = fade.size(); n-- > 0;) {
            predictor_.predict(next);
            tonal[n][pair].add(next, fade[n]);
        }
    }
    return tonal;
}

void AttackRemover::fit(const Frames& context, std::size_t pair) noexcept {
    predictor_.forget();
    for (const TapeStft::Spectra& frame : context) {
        predictor_.learn(frame[pair]);
    }
    predictor_.fit();
}

}  // namespace upmix
