#include <fmt/core.h>
#include <mysofa.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <memory>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "base/text.hpp"
#include "dsp/core/units.hpp"
#include "engine/hrtf/formats.hpp"
#include "engine/hrtf/sofa_geometry.hpp"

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
// Second-order sections have rung out by then.
constexpr double sections_ring_s = 0.01;

std::string sofa_cause(int error) {
    if (error == MYSOFA_NO_MEMORY) {
        return "it is too large for libmysofa, or damaged";
    }
    if (error > 0 && error < MYSOFA_INVALID_FORMAT && error != EINVAL) {
        return fmt::format("the SOFA data is damaged or cannot be read ({})", std::strerror(error));
    }
    return "libmysofa cannot read it: it is damaged or cut short, holds spectra in place of "
           "impulse responses, or uses a part of HDF5 that libmysofa lacks";
}

/// The responses of a file, whichever way it stores them.
class SofaResponses {
public:
    explicit SofaResponses(const MYSOFA_HRTF& sofa)
        : sofa_(sofa), type_(sofa_attribute(sofa.attributes, "DataType")) {
        if (sofa.R != 2) {
            throw std::runtime_error(
                fmt::format("headphones need two ears, and its number of receivers is {}", sofa.R));
        }
        data_ = type_ == "SOS" ? sofa_variable(sofa, "Data.SOS") : sofa.DataIR;
        if (data_.elements == 0) {
            throw std::runtime_error(fmt::format(
                "it has no impulse responses (Data.IR); its DataType is {}", cite(type_)));
        }
        if (2.0 * sofa.M * sofa.E * sofa.N != data_.elements) {
            throw std::runtime_error(fmt::format(
                "it has {} values for {} measurements of {} emitters, two ears and {} samples",
                data_.elements, sofa.M, sofa.E, sofa.N));
        }
        if (sofa.DataSamplingRate.elements == 0) {
            throw std::runtime_error("it has no sample rate (Data.SamplingRate)");
        }
        most_ = longest_response(rate());
    }

    [[nodiscard]] float rate() const noexcept { return sofa_.DataSamplingRate.values[0]; }

    [[nodiscard]] std::vector<float> at(const SofaSource& source, std::size_t receiver) const {
        const std::size_t row = 2 * source.measurement + receiver;
        std::vector<float> response(delay(row, source.emitter));
        const std::vector<float> taps = type_ == "SOS"
                                            ? through_sections(stored(row, source.emitter))
                                            : stored(row, source.emitter);
        response.insert(response.end(), taps.begin(), taps.end());
        response.resize(std::min(response.size(), most_));
        return response;
    }

private:
    // The emitters come before the samples in FIRE, and after them in its successor FIR-E.
    [[nodiscard]] std::vector<float> stored(std::size_t row, std::size_t emitter) const {
        const bool emitters_last =
            type_ == "FIR-E" && sofa_attribute(data_.attributes, "DIMENSION_LIST") != "M,R,E,N";
        const float* first =
            data_.values + row * sofa_.E * sofa_.N + emitter * (emitters_last ? 1 : sofa_.N);
        std::vector<float> values(std::min<std::size_t>(sofa_.N, most_));
        for (std::size_t n = 0; n < values.size(); ++n) {
            values[n] = first[n * (emitters_last ? sofa_.E : 1)];
        }
        return values;
    }

    // Each section is b0, b1, b2, a0, a1 and a2.
    [[nodiscard]] std::vector<float> through_sections(std::span<const float> c) const {
        std::vector<float> response(static_cast<std::size_t>(sections_ring_s * rate()));
        response.at(0) = 1;
        for (; c.size() >= 6; c = c.subspan(6)) {
            double last = 0;
            double before_last = 0;
            for (float& tap : response) {
                const double state = (tap - c[4] * last - c[5] * before_last) / c[3];
                tap = static_cast<float>(c[0] * state + c[1] * last + c[2] * before_last);
                before_last = last;
                last = state;
            }
        }
        return response;
    }

    // Some files keep each ear's delay apart from its response: once, or for each measurement.
    [[nodiscard]] std::size_t delay(std::size_t row, std::size_t emitter) const {
        const MYSOFA_ARRAY& delays = sofa_.DataDelay;
        if (delays.elements == 0) {
            return 0;
        }
        const bool for_each_emitter =
            delays.elements % (2 * sofa_.E) == 0 &&
            !sofa_attribute(delays.attributes, "DIMENSION_LIST").ends_with('R');
        const float frames =
            delays.values[(for_each_emitter ? row * sofa_.E + emitter : row) % delays.elements];
        if (!(frames >= 0 && frames < static_cast<float>(most_))) {
            throw std::runtime_error(fmt::format("it gives an ear a delay of {} samples", frames));
        }
        return static_cast<std::size_t>(std::lround(frames));
    }

    const MYSOFA_HRTF& sofa_;
    std::string_view type_;
    MYSOFA_ARRAY data_{};
    std::size_t most_ = 0;
};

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
    // `mysofa_check` is not asked: it passes only one convention, with ideal positions.
    int error = MYSOFA_OK;
    const std::unique_ptr<MYSOFA_HRTF, void (*)(MYSOFA_HRTF*)> sofa(
        mysofa_load(path.c_str(), &error), mysofa_free);
    if (!sofa || error != MYSOFA_OK) {
        throw std::runtime_error(sofa_cause(error));
    }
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
