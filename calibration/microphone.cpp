#include "calibration/microphone.hpp"

#include <algorithm>
#include <functional>

#include "dsp/core/units.hpp"

namespace upmix::calibration {
namespace {

constexpr double microphone_reference_hz = 1'000;
/// Where a microphone is deafer than this, it has recorded nothing to restore.
constexpr double most_restored_db = 40;

FrequencyResponse inverse_of(const GraphicEq& gains, const RoomResponse& like) {
    std::vector<float> inverse(like.bins().size());
    for (std::size_t k = 0; k < inverse.size(); ++k) {
        const double loss_db =
            gains.gain_db(microphone_reference_hz) - gains.gain_db(like.hz_of(k));
        inverse[k] = db_to_gain(static_cast<float>(std::min(loss_db, most_restored_db)));
    }
    return minimum_phase(inverse);
}

}  // namespace

void remove_microphone(Survey& survey, const GraphicEq& gains) {
    const FrequencyResponse inverse = inverse_of(gains, survey.noise);
    const auto correct = [&](RoomResponse& response) {
        FrequencyResponse bins = response.bins();
        std::ranges::transform(bins, inverse, bins.begin(), std::multiplies());
        std::vector<float> taps = impulse_response(bins);
        taps.resize(response.taps().size());
        response = {std::move(taps), response.rate()};
    };
    correct(survey.noise);
    for (std::optional<Survey::Path>& path : survey.paths) {
        if (path) {
            correct(path->response);
        }
    }
}

}  // namespace upmix::calibration
