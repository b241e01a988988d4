#include "dsp/steering/primary_decoder.hpp"

#include <cmath>

#include "dsp/steering/band_mix.hpp"

namespace upmix {
namespace {

/// The powers of the sources that explain a point of the stereo image.
struct Sources {
    float left;
    float right;
    float centre;
    float surround_left;
    float surround_right;
    float diffuse;
};

/// As sources at the two nearest speakers, and diffuse sound.
Sources explain(float balance, float correlation, float centre_share, float matrix,
                const DecoderTuning& tuning) noexcept {
    const float off_rim = greater(1 - squared(balance) - squared(correlation), 0);
    const float chance = std::sqrt(off_rim * greater(1 - squared(balance), 0));
    const float centre = greater(centre_share - tuning.centre_bias * chance, 0);
    const float rear =
        matrix * greater(-correlation - tuning.rear_bias * chance, 0) * (1 / surround_near);
    // The surrounds lie at a balance of a half; any more must come from a front speaker.
    const float lean = clamped(balance, -rear / 2, rear / 2);
    const float side = balance - lean;
    const float unexplained = greater(1 - centre - rear - std::abs(side), 0);
    return {tuning.side_weight * greater(side, 0),
            tuning.side_weight * greater(-side, 0),
            centre,
            rear / 2 + lean,
            rear / 2 - lean,
            tuning.diffuse_weight * unexplained + tuning.diffuse_floor * off_rim +
                tuning.least_diffuse};
}

Sources pair_in(const StereoImage& image, float centre_share, std::size_t band,
                const DecoderTuning& tuning) noexcept {
    const SpeakerPowers& pair = image.pair;
    return {tuning.paired_side_weight * pair[main_left][band],
            tuning.paired_side_weight * pair[main_right][band],
            centre_share,
            pair[main_rear_left][band],
            pair[main_rear_right][band],
            tuning.paired_diffuse};
}

Sources between(const Sources& from, const Sources& to, float part) noexcept {
    const auto blend = [&](float Sources::*source) {
        return from.*source + part * (to.*source - from.*source);
    };
    return {blend(&Sources::left),           blend(&Sources::right),
            blend(&Sources::centre),         blend(&Sources::surround_left),
            blend(&Sources::surround_right), blend(&Sources::diffuse)};
}

/// A source of power p and direction d is estimated as p d' inverse(C) x, where C is the
/// covariance that all the sources make. The fronts keep what the others do not take.
BandMix separate(const Sources& sources) noexcept {
    const float rear = sources.surround_left + sources.surround_right;
    const float sum = sources.centre + rear + sources.left + sources.right + sources.diffuse;
    const float difference =
        sources.left - sources.right + (sources.surround_left - sources.surround_right) / 2;
    const float cross = sources.centre - surround_near * rear;
    const float scale = 2 / (squared(sum) - squared(difference) - squared(cross));
    const StereoWeights left{(sum - difference) * scale, -cross * scale};
    const StereoWeights right{-cross * scale, (sum + difference) * scale};

    BandMix mix{};
    mix.centre = (left + right) * (sqrt_half * sources.centre);
    mix.surround_left = (left * surround_near - right * surround_far) * sources.surround_left;
    mix.surround_right = (right * surround_near - left * surround_far) * sources.surround_right;
    mix.front_left = StereoWeights{1, 0} - mix.centre * sqrt_half -
                     mix.surround_left * surround_near + mix.surround_right * surround_far;
    mix.front_right = StereoWeights{0, 1} - mix.centre * sqrt_half -
                      mix.surround_right * surround_near + mix.surround_left * surround_far;
    return mix;
}

/// The ambience is the input less its projection on the dominant source, whose point is given.
/// That point must move slowly: a null that chased each frame would modulate the room by the
/// source.
void move_ambience(float balance, float correlation, float share, const DecoderTuning& tuning,
                   BandMix& mix) noexcept {
    const float radius = std::sqrt(squared(balance) + squared(correlation));
    const float depth = 0.5F / greater(radius, tuning.cancelled_radius);
    const StereoWeights left{1 - depth * (radius + balance), -depth * correlation};
    const StereoWeights right{-depth * correlation, 1 - depth * (radius - balance)};
    const float sent =
        std::sqrt(share * (1 + tuning.masked_ambience * rising(radius, 0, tuning.masking_radius)));
    const float taken = 1 - std::sqrt(1 - share);
    mix.ambience_left = left * sent;
    mix.ambience_right = right * sent;
    mix.front_left = mix.front_left - left * taken;
    mix.front_right = mix.front_right - right * taken;
}

}  // namespace

void decode_primary(const StereoImage& image, const CentreShares& centre_shares,
                    const VoiceCues& voice, const StemDemand& demand,
                    const DecoderTuning& constants, FrameMix& out, Simd simd) noexcept {
    vectorised(simd, [&image, &centre_shares, &voice, demand, &constants, &out] {
        DecoderTuning tuning = constants;
        tuning.masked_ambience *= voice.guards_voices ? 1 : 0;
        const std::size_t bands = image.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bands; ++k) {
            const float balance = image.now.balance[k];
            const float correlation = image.now.correlation[k];
            const float certainty = demand.matrix * image.pair_certainty[k];
            BandMix mix = separate(between(
                explain(balance, correlation, centre_shares.of_point[k], demand.matrix, tuning),
                pair_in(image, centre_shares.of_pair[k], k, tuning), certainty));
            move_ambience(image.lasting.balance[k], image.lasting.correlation[k],
                          demand.ambience * voice.ambience[k] * image.diffuseness[k], tuning, mix);
            set_band(mix, balance, correlation, voice.in_speaker[k], demand, k, out);
        }
    });
}

}  // namespace upmix
