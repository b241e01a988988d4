#include "dsp/tuning.hpp"

#include <array>

namespace upmix {
namespace {

// clang-format off
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define CONSTANT(path, min, max) \
    TuningConstant{#path, [](Tuning& tuning) -> float& { return tuning.path; }, min, max}
// clang-format on

constexpr std::array tuning_table{
    CONSTANT(estimator.narrow_erbs, 0.02F, 0.3F),
    CONSTANT(estimator.wide_erbs, 0.4F, 3),
    CONSTANT(estimator.wide_least_bins, 1, 12),
    CONSTANT(estimator.wide_most_hz, 100, 1000),
    CONSTANT(estimator.narrow_memory, 0.04F, 0.5F),
    CONSTANT(estimator.chance_margin, 1, 10),
    CONSTANT(estimator.own_weight, 0, 2),
    CONSTANT(estimator.lasting_confidence, 0, 1),
    CONSTANT(estimator.room_spread, 0, 0.14F),
    CONSTANT(estimator.sources_spread, 0.15F, 0.6F),
    CONSTANT(estimator.phrase_ms, 300, 5000),
    CONSTANT(estimator.lone_rim, 0.002F, 0.1F),
    CONSTANT(estimator.pair_over_room, 0, 1),
    CONSTANT(estimator.dry_residue, 0, 0.15F),
    CONSTANT(estimator.room_residue, 0.2F, 1),
    CONSTANT(estimator.band_erbs, 0.1F, 1.5F),
    CONSTANT(estimator.band_least_bins, 0.3F, 3),
    CONSTANT(estimator.band_most_hz, 200, 1500),
    CONSTANT(estimator.attack_band_hz, 100, 1000),
    CONSTANT(estimator.event_ratio, 4, 60),
    CONSTANT(estimator.attack_weight, 0, 1),

    CONSTANT(pairs.newcomer_weight, 0.001F, 0.1F),
    CONSTANT(pairs.least_residue, 0.004F, 0.06F),
    CONSTANT(pairs.absent_rear_residue, 0, 0.5F),
    CONSTANT(pairs.resolved_hz, 1000, 5000),
    CONSTANT(pairs.steady_ms, 20, 200),

    CONSTANT(rear_presence.most_residue, 0.005F, 0.1F),
    CONSTANT(rear_presence.settled_frames, 2, 10),
    CONSTANT(rear_presence.presence_ms, 50, 1000),
    CONSTANT(rear_presence.first_share, 0, 0.002F),
    CONSTANT(rear_presence.sure_share, 0.0025F, 0.02F),

    CONSTANT(aligner.highest_heeded_hz, 3000, 16000),
    CONSTANT(aligner.delay_memory_ms, 100, 1000),
    CONSTANT(aligner.early_evidence, 0, 0.5F),
    CONSTANT(aligner.least_agreement, 0.03F, 0.3F),
    CONSTANT(aligner.least_contrast, 1.1F, 3),
    CONSTANT(aligner.first_echo_agreement, 0.05F, 0.2F),
    CONSTANT(aligner.sure_echo_agreement, 0.25F, 0.9F),

    CONSTANT(presence.onset_ms, 20, 400),
    CONSTANT(presence.release_ms, 500, 5000),
    CONSTANT(presence.first_evidence, 0.01F, 0.1F),
    CONSTANT(presence.likely_evidence, 0.12F, 0.3F),
    CONSTANT(presence.strong_evidence, 0.15F, 0.4F),
    CONSTANT(presence.sure_evidence, 0.45F, 0.9F),

    CONSTANT(voice.instrument_share, 0.3F, 0.95F),
    CONSTANT(voice.bass_hz, 50, 150),
    CONSTANT(voice.bass_masking, 0.01F, 3),
    CONSTANT(voice.erbs, 0.3F, 3),
    CONSTANT(voice.memory_ms, 50, 1000),
    CONSTANT(voice.least_centred, 0.1F, 1),
    CONSTANT(voice.least_accompaniment, 0.005F, 0.3F),
    CONSTANT(voice.first_width, 0.2F, 0.44F),
    CONSTANT(voice.sure_width, 0.45F, 0.9F),
    CONSTANT(voice.width_ms, 500, 10000),
    CONSTANT(voice.voice_detail, 0, 1),
    CONSTANT(voice.wide_detail, 0, 1),
    CONSTANT(voice.ambience_duck, 0, 1),

    CONSTANT(decoder.least_diffuse, 0.0001F, 0.003F),
    CONSTANT(decoder.diffuse_weight, 0.2F, 1.5F),
    CONSTANT(decoder.side_weight, 0.1F, 1),
    CONSTANT(decoder.diffuse_floor, 0, 0.3F),
    CONSTANT(decoder.rear_bias, 0, 1),
    CONSTANT(decoder.centre_bias, 0, 0.5F),
    CONSTANT(decoder.paired_side_weight, 0.2F, 1.5F),
    CONSTANT(decoder.paired_diffuse, 0.004F, 0.1F),
    CONSTANT(decoder.cancelled_radius, 0.1F, 0.8F),
    CONSTANT(decoder.masked_ambience, 0, 3),
    CONSTANT(decoder.masking_radius, 0.2F, 1),
    CONSTANT(decoder.pull_threshold, 0.1F, 1),

    CONSTANT(attacks.emphasis_hz, 300, 4000),
    CONSTANT(attacks.onset_ratio, 2.5F, 10),
    CONSTANT(attacks.release_ratio, 1.1F, 2.4F),
    CONSTANT(attacks.background_ms, 8, 80),
    CONSTANT(attacks.peak_ms, 4, 20),
    CONSTANT(attacks.longest_region_ms, 10, 60),
    CONSTANT(attacks.fading_part, 0.2F, 1),

    CONSTANT(reverb.bass_depth, 0.4F, 0.85F),
    CONSTANT(reverb.treble_depth, 0.3F, 0.8F),
    CONSTANT(reverb.depth_corner_hz, 1000, 10000),
    CONSTANT(reverb.fast_envelope_ms, 2, 8),
    CONSTANT(reverb.slow_envelope_ms, 10, 100),
    CONSTANT(reverb.attack_ratio, 3, 30),
    CONSTANT(reverb.tail_ratio, 4, 60),

    CONSTANT(widener.border_ratio, 3, 30),
    CONSTANT(widener.recent_level_ms, 20, 200),
    CONSTANT(widener.shortest_segment_ms, 5, 60),
    CONSTANT(widener.longest_segment_ms, 100, 1000),
    CONSTANT(widener.standard_errors, 0, 6),
    CONSTANT(widener.copy_glide_ms, 5, 50),
    CONSTANT(widener.loudness_ms, 100, 2000),

    CONSTANT(spill.attack_ms, 1, 10),
    CONSTANT(spill.hold_ms, 50, 1000),
    CONSTANT(spill.release_ms, 100, 2000),
};

#undef CONSTANT

static_assert(tuning_table.size() * sizeof(float) == sizeof(Tuning), "a member has no row");

}  // namespace

std::span<const TuningConstant> tuning_constants() noexcept {
    return tuning_table;
}

}  // namespace upmix
