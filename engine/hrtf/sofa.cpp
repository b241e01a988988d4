#include <fmt/core.h>
#include <mysofa.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "base/module.hpp"
#include "dsp/core/units.hpp"
#include "engine/hrtf/formats.hpp"
#include "engine/hrtf/hdf5_module.hpp"
#include "engine/hrtf/sofa_responses.hpp"

namespace upmix {
namespace {

// A measurement further than this from a speaker would put it in another's place.
constexpr float furthest_measurement_deg = 30.5F;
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

using SofaData = std::shared_ptr<const MYSOFA_HRTF>;

// `mysofa_check` is not asked: it passes only one convention, with ideal positions.
SofaData load_sofa_data(const std::string& path) {
    int error = MYSOFA_OK;
    SofaData sofa(mysofa_load(path.c_str(), &error), mysofa_free);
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

std::optional<SofaMatch> nearest_source(std::span<const SofaSource> sources, Direction speaker) {
    const float furthest_deg = speaker.elevation_deg != 0 ? furthest_raised_deg
                               : std::abs(speaker.azimuth_deg) > behind_from_deg
                                   ? furthest_behind_deg
                                   : furthest_measurement_deg;
    std::optional<SofaMatch> nearest;
    float least_cost = HUGE_VALF;
    for (const bool mirrored : {false, true}) {
        const Direction wanted{mirrored ? -speaker.azimuth_deg : speaker.azimuth_deg,
                               speaker.elevation_deg};
        for (const SofaSource& source : sources) {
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

HrirSet read_sofa(const std::string& path) {
    const SofaData sofa = load_sofa_data(path);
    const SofaResponses responses(*sofa);
    const std::vector<SofaSource> sources = sofa_sources(*sofa);

    HrirSet set{static_cast<int>(std::lround(responses.rate())), {}};
    for (const Direction speaker : speaker_directions()) {
        if (const std::optional<SofaMatch> match = nearest_source(sources, speaker)) {
            const std::size_t left = match->mirrored ? 1 : 0;
            set.directions.push_back({speaker.azimuth_deg, responses.at(*match->source, left),
                                      responses.at(*match->source, 1 - left),
                                      speaker.elevation_deg});
        } else if (speaker.elevation_deg == 0) {
            throw std::runtime_error(fmt::format(
                "it has no measurement near azimuth {} on the horizon", speaker.azimuth_deg));
        }
    }
    if (lists_right_ear_first(*sofa) && sounds_swapped(set)) {
        for (Hrir& hrir : set.directions) {
            hrir.left.swap(hrir.right);
        }
    }
    return set;
}

}  // namespace upmix
