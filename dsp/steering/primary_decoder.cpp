#include "dsp/steering/primary_decoder.hpp"

#include <cmath>

#include "dsp/steering/bin_mix.hpp"

namespace upmix {
namespace {

/// Keeps the inverse finite for a lone source, and is about what leaks from its speaker: -66 dB.
constexpr float least_diffuse = 0.0005F;
/// The weight of the power that no source explains. Less hands more of a mixed bin to its sources:
/// dialogue stays out of the sides, and more of the room joins it in the centre.
constexpr float diffuse_weight = 0.186F;
/// The same for what lies towards one front speaker.
constexpr float side_weight = 0.285F;
/// Diffuse power assumed wherever a bin is mixed. It stops sources cancelling on shaky evidence.
constexpr float diffuse_floor = 0.0681F;
/// Unrelated sources correlate by chance. This much of what chance could give is not believed.
/// More keeps plain stereo out of the surrounds, and separates matrix mixes less.
constexpr float rear_doubt = 0.616F;
constexpr float centre_doubt = 0.0597F;

// Ambience leaves the fronts only where both the neighbourhood and the bin itself are diffuse.
// Lower limits send more of a source's reverb behind, and more of the source with it.
constexpr float context_from = 0.223F;
constexpr float context_span = 0.349F;
constexpr float local_from = 0.335F;
constexpr float local_span = 0.31F;
constexpr float ambience_scale = 0.671F;

/// The powers of the sources that explain a point of the stereo image.
struct Sources {
    float centre;
    float side;  // positive on the left, negative on the right
    float surround_left;
    float surround_right;
    float diffuse;
};

Sources explain(float balance, float correlation, float off_rim, float centre_share,
                float surround) noexcept {
    const float chance = std::sqrt(off_rim * greater(1 - squared(balance), 0));
    const float centre = greater(centre_share - centre_doubt * chance, 0);
    const float rear =
        surround * greater(-correlation - rear_doubt * chance, 0) * (1 / surround_near);
    // The surrounds lie at a balance of a half; any more must come from a front speaker.
    const float lean = clamped(balance, -rear / 2, rear / 2);
    const float side = balance - lean;
    const float unexplained = greater(1 - centre - rear - std::abs(side), 0);
    return {centre, side_weight * side, rear / 2 + lean, rear / 2 - lean,
            diffuse_weight * unexplained + diffuse_floor * off_rim + least_diffuse};
}

/// A source of power p and direction d is estimated as p d' inverse(C) x, where C is the
/// covariance that all the sources make. The fronts keep what the others do not take.
BinMix wiener_mix(const Sources& sources, float ambience_share) noexcept {
    const float rear = sources.surround_left + sources.surround_right;
    const float sum = sources.centre + rear + std::abs(sources.side) + sources.diffuse;
    const float difference = sources.side + (sources.surround_left - sources.surround_right) / 2;
    const float cross = sources.centre - surround_near * rear;
    const float scale = 2 / (squared(sum) - squared(difference) - squared(cross));
    const Mix left{(sum - difference) * scale, -cross * scale};
    const Mix right{-cross * scale, (sum + difference) * scale};

    const Mix centre = (left + right) * (sqrt_half * sources.centre);
    const Mix rear_left = (left * surround_near - right * surround_far) * sources.surround_left;
    const Mix rear_right = (right * surround_near - left * surround_far) * sources.surround_right;
    const float sent = std::sqrt(ambience_share) * sources.diffuse / 2;
    const float taken = (1 - std::sqrt(1 - ambience_share)) * sources.diffuse / 2;
    const auto rest = [&](Mix input, Mix whitened, Mix near, Mix far) {
        return input - centre * sqrt_half - near * surround_near + far * surround_far -
               whitened * taken;
    };
    return {rest({1, 0}, left, rear_left, rear_right),
            rest({0, 1}, right, rear_right, rear_left),
            centre,
            rear_left,
            rear_right,
            left * sent,
            right * sent};
}

}  // namespace

void decode_primary(const SpectrumPair& in, const StereoImage& image,
                    std::span<const float> centre_shares, const Routing& routing,
                    SteeredSpectra& out, Simd simd) noexcept {
    vectorised(simd, [&in, &image, centre_shares, routing, &out] {
        const std::size_t bins = in.size();
        UPMIX_INDEPENDENT_ITERATIONS
        for (std::size_t k = 0; k < bins; ++k) {
            const float balance = image.balance[k];
            const float correlation = image.correlation[k];
            const float off_rim = greater(1 - squared(balance) - squared(correlation), 0);
            const float ambience_share =
                routing.ambience * ambience_scale *
                rising(image.diffuseness[k], context_from, context_from + context_span) *
                rising(off_rim, local_from, local_from + local_span);
            const Sources sources =
                explain(balance, correlation, off_rim, centre_shares[k], routing.surround);
            render_bin(wiener_mix(sources, ambience_share), balance, correlation, routing, in, k,
                       out);
        }
    });
}

}  // namespace upmix
