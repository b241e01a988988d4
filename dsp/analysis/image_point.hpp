#pragma once

#include <array>
#include <cstddef>
#include <numbers>
#include <utility>

namespace upmix {

/// Where a sound lies, as a point in the unit disc. A lone source is on the rim. A mixture lies at
/// the mean of its parts, weighted by power, and diffuse sound in the middle.
struct ImagePoint {
    float balance;      ///< Left power less right power, over their sum.
    float correlation;  ///< Twice the real cross-power, over that sum.
};

/// The speakers that stereo can address, as indices.
enum MainSpeaker : std::size_t {
    main_left,
    main_right,
    main_centre,
    main_rear_left,
    main_rear_right,
    main_speaker_count,
};

[[nodiscard]] constexpr bool is_surround(std::size_t speaker) noexcept {
    return speaker >= main_rear_left;
}

/// Where a matrix encoder puts each.
inline constexpr std::array<ImagePoint, main_speaker_count> speaker_points{{
    {1, 0},
    {-1, 0},
    {0, 1},
    {0.5F, -std::numbers::sqrt3_v<float> / 2},
    {-0.5F, -std::numbers::sqrt3_v<float> / 2},
}};

/// The share of a sound's power that is left in the mix of both channels which cancels `source`.
[[nodiscard]] constexpr float residue(ImagePoint sound, ImagePoint source) noexcept {
    return 0.5F - 0.5F * source.balance * sound.balance -
           0.5F * source.correlation * sound.correlation;
}

/// A loop that is always unrolled, so that a loop around it vectorises.
template <typename Visit>
void for_each_main_speaker(const Visit& visit) noexcept {
    [&]<std::size_t... Speakers>(std::index_sequence<Speakers...>) {
        (visit(Speakers), ...);
    }
    (std::make_index_sequence<main_speaker_count>{});
}

}  // namespace upmix
