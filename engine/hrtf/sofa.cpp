#include <fmt/format.h>
#include <mysofa.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iterator>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "base/module.hpp"
#include "dsp/core/units.hpp"
#include "engine/hrtf/formats.hpp"
#include "engine/hrtf/hdf5_module.hpp"
#include "engine/hrtf/sofa_responses.hpp"

namespace upmix {
namespace {

// A measurement this near in azimuth serves as it is. Further ones are interpolated, if the two
// around the speaker are no further apart than the widest gap.
constexpr float near_enough_deg = 10.5F;
constexpr float widest_gap_deg = 110.5F;
// Failing that the nearest serves, unless it would put the speaker in another's place.
constexpr float furthest_measurement_deg = 30.5F;
constexpr float furthest_in_front_deg = 14.5F;
constexpr float front_to_deg = 45;
// Behind the head hearing is coarse, and a room with five loudspeakers ends at 110 degrees.
constexpr float behind_from_deg = 130;
constexpr float furthest_behind_deg = 70.5F;
// Further from a raised speaker, a measurement is as near to the horizon.
constexpr float furthest_raised_deg = 20;
// What decides between measurements in one direction, as an error in degrees. The furthest from
// the head is most like a loudspeaker, and a head that faces ahead keeps the room in one piece.
constexpr float nearness_cost_deg = 0.1F;
constexpr float head_turn_cost = 0.002F;
// The other side of the head serves, with its ears swapped, only where this side has a gap.
constexpr float mirror_cost_deg = 15;

struct SphereRing {
    float elevation_deg;
    int directions;
};
// The interaural cues change fastest on the horizon, where the head turns most. Each direction
// takes time whenever a room is built.
constexpr std::array<SphereRing, 9> sphere_rings{
    {{0, 36}, {20, 12}, {-20, 12}, {40, 12}, {-40, 12}, {60, 8}, {-60, 8}, {90, 1}, {-90, 1}}};
constexpr float ring_width_deg = 10.5F;
// A ring with a wider gap is left out.
constexpr float furthest_on_ring_deg = 23;

using SofaData = std::shared_ptr<const MYSOFA_HRTF>;

// libmysofa takes every compressed array to have had its bytes shuffled first. From one that has
// not, it makes garbage and reports no error. This looks for the two versions of HDF5's message for
// a pipeline whose only filter is deflate. A false find just sends the file to the HDF5 library.
bool has_unshuffled_array(const std::string& path) {
    using namespace std::string_view_literals;
    constexpr std::array messages{"\1\1\0\0\0\0\0\0\1\0\10\0"sv, "\2\1\1\0\1\0\1\0"sv};
    constexpr std::size_t overlap = 16;
    std::ifstream file(path, std::ios::binary);
    std::string bytes(std::size_t{1} << 16, '\0');
    while (file) {
        std::copy(bytes.end() - overlap, bytes.end(), bytes.begin());
        file.read(bytes.data() + overlap, static_cast<std::streamsize>(bytes.size() - overlap));
        const std::string_view part(bytes.data(), overlap + file.gcount());
        if (std::ranges::any_of(messages, [&](std::string_view message) {
                return part.find(message) != std::string_view::npos;
            })) {
            return true;
        }
    }
    return false;
}

// `mysofa_check` is not asked: it passes only one convention, with ideal positions.
SofaData load_sofa_data(const std::string& path) {
    int error = MYSOFA_OK;
    SofaData sofa(has_unshuffled_array(path) ? nullptr : mysofa_load(path.c_str(), &error),
                  mysofa_free);
    if (sofa && error == MYSOFA_OK && SofaResponses::are_whole(*sofa)) {
        return sofa;
    }
    sofa.reset();
    const Hdf5Module* hdf5 = nullptr;
    try {
        hdf5 = static_cast<const Hdf5Module*>(load_module("engine/hrtf/upmix-hdf5.so"));
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(fmt::format(
            "it is damaged, or needs the HDF5 module, which cannot be loaded: {}", failure.what()));
    }
    sofa = hdf5->load_sofa(path);
    if (!sofa) {
        throw std::runtime_error("the SOFA data is damaged or cut short");
    }
    return sofa;
}

struct SofaMatch {
    const SofaSource* source;
    bool mirrored;
};

float furthest_for(Direction speaker) noexcept {
    if (speaker.elevation_deg != 0) {
        return furthest_raised_deg;
    }
    return std::abs(speaker.azimuth_deg) > behind_from_deg ? furthest_behind_deg
                                                           : furthest_measurement_deg;
}

std::optional<SofaMatch> nearest_source(std::span<const SofaSource> sources, Direction speaker,
                                        float furthest_deg) {
    std::optional<SofaMatch> nearest;
    float least_cost = HUGE_VALF;
    // A product rules out most sources, far sooner than their angle. The degree covers rounding.
    const float least_cosine = std::cos((furthest_deg + 1) * pi / 180);
    for (const bool mirrored : {false, true}) {
        const Direction wanted{mirrored ? -speaker.azimuth_deg : speaker.azimuth_deg,
                               speaker.elevation_deg};
        const Vector3 towards = Vector3::towards(wanted);
        for (const SofaSource& source : sources) {
            if (source.towards.dot(towards) < least_cosine) {
                continue;
            }
            const float error_deg = angle_between_deg(source.direction, wanted);
            const float cost = error_deg + nearness_cost_deg / (1 + source.distance_m) +
                               head_turn_cost * source.head_turn_deg +
                               (mirrored ? mirror_cost_deg : 0);
            if (error_deg <= furthest_deg && cost < least_cost) {
                least_cost = cost;
                nearest = {&source, mirrored};
            }
        }
    }
    return nearest;
}

float azimuth_of(SofaMatch match) noexcept {
    return (match.mirrored ? -1.0F : 1.0F) * match.source->direction.azimuth_deg;
}

/// The nearest measurement around the horizon from `speaker`, to its left if `turn` is 1 and to
/// its right if it is -1.
std::optional<SofaMatch> next_on_horizon(std::span<const SofaSource> sources, Direction speaker,
                                         float turn) {
    constexpr float step_deg = 5;
    for (int step = 1; static_cast<float>(step) * step_deg < widest_gap_deg; ++step) {
        const Direction tried{speaker.azimuth_deg + turn * static_cast<float>(step) * step_deg};
        const std::optional<SofaMatch> match = nearest_source(sources, tried, near_enough_deg);
        if (match && turn * std::remainder(azimuth_of(*match) - speaker.azimuth_deg, 360.0F) > 0) {
            return match;
        }
    }
    return std::nullopt;
}

Hrir matched_hrir(const SofaResponses& responses, SofaMatch match, Direction direction) {
    const std::size_t left = match.mirrored ? 1 : 0;
    return {direction.azimuth_deg, responses.at(*match.source, left),
            responses.at(*match.source, 1 - left), direction.elevation_deg};
}

/// Adds the two measurements around `speaker` to `neighbours`, if they are near enough to each
/// other.
std::optional<HorizonGap> read_gap(const SofaResponses& responses,
                                   std::span<const SofaSource> sources, Direction speaker,
                                   std::vector<Hrir>& neighbours) {
    const std::optional<SofaMatch> before = next_on_horizon(sources, speaker, -1);
    const std::optional<SofaMatch> after = next_on_horizon(sources, speaker, 1);
    if (!before || !after ||
        angle_between_deg({azimuth_of(*before)}, speaker) +
                angle_between_deg({azimuth_of(*after)}, speaker) >
            widest_gap_deg) {
        return std::nullopt;
    }
    for (const SofaMatch match : {*before, *after}) {
        neighbours.push_back(matched_hrir(responses, match, {azimuth_of(match)}));
    }
    return HorizonGap{speaker.azimuth_deg, azimuth_of(*before), azimuth_of(*after)};
}

/// Empty unless the file has sound measurements all the way round.
std::vector<Hrir> read_ring(const SofaResponses& responses, std::span<const SofaSource> sources,
                            SphereRing ring) {
    std::vector<SofaSource> near;
    std::ranges::copy_if(sources, std::back_inserter(near), [&](const SofaSource& source) {
        return std::abs(source.direction.elevation_deg - ring.elevation_deg) < ring_width_deg;
    });
    std::vector<Hrir> hrirs;
    for (int n = 0; n < ring.directions; ++n) {
        const float wanted_deg = 360 * static_cast<float>(n) / static_cast<float>(ring.directions);
        const std::optional<SofaMatch> match =
            nearest_source(near, {wanted_deg, ring.elevation_deg}, furthest_on_ring_deg);
        if (!match) {
            return {};
        }
        const float azimuth_deg = azimuth_of(*match);
        if (std::ranges::count(hrirs, azimuth_deg, &Hrir::azimuth_deg) == 0) {
            hrirs.push_back(matched_hrir(responses, *match, {azimuth_deg, ring.elevation_deg}));
            if (!keep_direct_sound(hrirs.back(), responses.rate())) {
                return {};
            }
        }
    }
    return hrirs;
}

std::vector<Hrir> read_sphere(const SofaResponses& responses, std::span<const SofaSource> sources) {
    std::vector<Hrir> sphere;
    for (const SphereRing ring : sphere_rings) {
        std::ranges::move(read_ring(responses, sources, ring), std::back_inserter(sphere));
        if (sphere.empty()) {
            break;  // Without the horizon, the speakers' own directions serve better.
        }
    }
    return sphere;
}

// Old versions of the SOFA API gave the ears each other's positions and left the responses in
// order, so the positions alone do not tell. A sound is louder in the ear on its own side.
bool sounds_swapped(const HrirSet& set) {
    const auto energy_of = [](const std::vector<float>& taps) {
        return std::inner_product(taps.begin(), taps.end(), taps.begin(), 1e-30);
    };
    double agreement = 0;
    for (const Hrir& hrir : set.directions) {
        agreement += std::sin(hrir.azimuth_deg * pi / 180) *
                     std::log(energy_of(hrir.left) / energy_of(hrir.right));
    }
    return agreement < 0;
}

}  // namespace

HrirSet read_sofa(const std::string& path, std::vector<HorizonGap>& gaps) {
    const SofaData sofa = load_sofa_data(path);
    const SofaResponses responses(*sofa);
    const std::vector<SofaSource> sources = sofa_sources(*sofa);

    HrirSet set{static_cast<int>(std::lround(responses.rate())), {}};
    std::vector<Hrir> neighbours;
    for (const Direction speaker : speaker_directions()) {
        const std::optional<SofaMatch> match =
            nearest_source(sources, speaker, furthest_for(speaker));
        const float error_deg =
            match ? angle_between_deg({azimuth_of(*match)}, {speaker.azimuth_deg}) : HUGE_VALF;
        const bool raised = speaker.elevation_deg != 0;
        const bool in_front = !raised && std::abs(speaker.azimuth_deg) < front_to_deg;
        if (const auto gap = raised || error_deg <= near_enough_deg
                                 ? std::nullopt
                                 : read_gap(responses, sources, speaker, neighbours)) {
            gaps.push_back(*gap);
        } else if (match && (!in_front || error_deg <= furthest_in_front_deg)) {
            set.directions.push_back(matched_hrir(responses, *match, speaker));
        } else if (in_front) {  // which every input uses
            throw std::runtime_error(no_measurement_near(speaker.azimuth_deg));
        } else if (!raised) {
            set.unmeasured_deg.push_back(speaker.azimuth_deg);
        }
    }
    for (Hrir& neighbour : neighbours) {
        constexpr float same_place_deg = 1;
        if (std::ranges::none_of(set.directions, [&](const Hrir& known) {
                return angle_between_deg({known.azimuth_deg, known.elevation_deg},
                                         {neighbour.azimuth_deg}) < same_place_deg;
            })) {
            set.directions.push_back(std::move(neighbour));
        }
    }
    set.sphere = read_sphere(responses, sources);
    if (lists_right_ear_first(*sofa) && sounds_swapped(set)) {
        for (std::vector<Hrir>* hrirs : {&set.directions, &set.sphere}) {
            for (Hrir& hrir : *hrirs) {
                hrir.left.swap(hrir.right);
            }
        }
    }
    return set;
}

}  // namespace upmix
