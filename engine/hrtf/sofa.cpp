#include <fmt/core.h>
#include <mysofa.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <set>
#include <stdexcept>
#include <vector>

#include "dsp/core/units.hpp"
#include "dsp/layout.hpp"
#include "engine/hrtf/formats.hpp"

namespace upmix {
namespace {

// A measurement further than this from a speaker would put it in another's place.
constexpr float furthest_measurement_deg = 30;

std::string sofa_cause(int error) {
    switch (error) {
        case MYSOFA_NO_MEMORY:
            return "it is too large for libmysofa, or damaged";
        case MYSOFA_INTERNAL_ERROR:
        case MYSOFA_INVALID_FORMAT:
        case MYSOFA_READ_ERROR:
            return "the SOFA data is damaged or cut short";
        case MYSOFA_UNSUPPORTED_FORMAT:
            return "it is damaged, or uses a part of HDF5 that libmysofa cannot read";
        default:
            break;
    }
    if (error < MYSOFA_INVALID_FORMAT) {
        return fmt::format("the SOFA data cannot be read ({})", std::strerror(error));
    }
    return fmt::format(
        "it does not follow SOFA's SimpleFreeFieldHRIR convention (libmysofa error {})", error);
}

void check_sofa_sizes(const MYSOFA_HRTF& sofa) {
    const std::size_t responses = std::size_t{sofa.M} * 2;
    const std::size_t delays = sofa.DataDelay.elements;
    if (sofa.R != 2 || sofa.DataIR.elements != responses * sofa.N ||
        sofa.SourcePosition.elements != std::size_t{sofa.M} * 3 ||
        sofa.DataSamplingRate.elements == 0 ||
        (delays != 0 && delays != 2 && delays != responses)) {
        throw std::runtime_error(sofa_cause(MYSOFA_INVALID_FORMAT));
    }
}

std::set<float> speaker_azimuths() {
    std::set<float> azimuths;
    for (const Layout& layout : all_layouts()) {
        for (const Placement& channel : layout.channels) {
            azimuths.insert(channel.azimuth_deg);
        }
    }
    return azimuths;
}

// Of measurements in one direction, the furthest from the head is most like a loudspeaker.
std::size_t nearest_measurement(const MYSOFA_HRTF& sofa, float azimuth_deg) {
    constexpr float radians_per_degree = pi / 180;
    constexpr float bonus_per_metre = 1e-4F;
    std::size_t nearest = sofa.M;
    float best = std::cos(furthest_measurement_deg * radians_per_degree);
    for (std::size_t m = 0; m < sofa.M; ++m) {
        const float* position = sofa.SourcePosition.values + 3 * m;  // azimuth, elevation, radius
        const float closeness = std::cos((position[0] - azimuth_deg) * radians_per_degree) *
                                    std::cos(position[1] * radians_per_degree) +
                                bonus_per_metre * position[2];
        if (closeness > best) {
            best = closeness;
            nearest = m;
        }
    }
    if (nearest == sofa.M) {
        throw std::runtime_error(
            fmt::format("it has no measurement within {} degrees of azimuth {} on the horizon",
                        furthest_measurement_deg, azimuth_deg));
    }
    return nearest;
}

// Some files keep each ear's delay apart from its response.
std::vector<float> delayed_response(const MYSOFA_HRTF& sofa, std::size_t measurement,
                                    std::size_t ear, std::size_t most) {
    const std::size_t row = 2 * measurement + ear;
    const MYSOFA_ARRAY& delays = sofa.DataDelay;
    const float delay = delays.elements == 0 ? 0 : delays.values[row % delays.elements];
    if (!(delay >= 0 && delay < static_cast<float>(most))) {
        throw std::runtime_error(fmt::format("it gives an ear a delay of {} samples", delay));
    }
    std::vector<float> response(static_cast<std::size_t>(std::lround(delay)));
    const float* taps = sofa.DataIR.values + row * sofa.N;
    response.insert(response.end(), taps,
                    taps + std::min<std::size_t>(sofa.N, most - response.size()));
    return response;
}

}  // namespace

HrirSet read_sofa(const std::string& path) {
    int error = MYSOFA_OK;
    const std::unique_ptr<MYSOFA_HRTF, void (*)(MYSOFA_HRTF*)> sofa(
        mysofa_load(path.c_str(), &error), mysofa_free);
    if (error == MYSOFA_OK) {
        error = sofa ? mysofa_check(sofa.get()) : MYSOFA_INVALID_FORMAT;
    }
    if (error != MYSOFA_OK) {
        throw std::runtime_error(sofa_cause(error));
    }
    check_sofa_sizes(*sofa);
    mysofa_tospherical(sofa.get());

    const float rate = sofa->DataSamplingRate.values[0];
    const std::size_t most = longest_response(rate);
    HrirSet set{static_cast<int>(std::lround(rate)), {}};
    for (const float azimuth_deg : speaker_azimuths()) {
        const std::size_t measurement = nearest_measurement(*sofa, azimuth_deg);
        set.directions.push_back({azimuth_deg, delayed_response(*sofa, measurement, 0, most),
                                  delayed_response(*sofa, measurement, 1, most)});
    }
    return set;
}

}  // namespace upmix
