#include "engine/hrtf/sofa_responses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <span>
#include <stdexcept>

#include "base/text.hpp"
#include "engine/hrtf/formats.hpp"

namespace upmix {
namespace {

// Second-order sections have rung out by then.
constexpr double sections_ring_s = 0.01;
// A spectrum is transformed directly, as it may have any length.
constexpr std::size_t most_spectrum_bins = 4097;

MYSOFA_ARRAY response_data(const MYSOFA_HRTF& sofa) {
    const std::string_view type = sofa_attribute(sofa.attributes, "DataType");
    if (type == "SOS" || type == "TF") {
        return sofa_variable(sofa, type == "SOS" ? "Data.SOS" : "Data.Real");
    }
    return sofa.DataIR;
}

}  // namespace

bool SofaResponses::are_whole(const MYSOFA_HRTF& sofa) {
    const unsigned values = response_data(sofa).elements;
    return values > 0 && 1.0 * sofa.M * sofa.R * sofa.E * sofa.N == values;
}

SofaResponses::SofaResponses(const MYSOFA_HRTF& sofa)
    : sofa_(sofa), type_(sofa_attribute(sofa.attributes, "DataType")), data_(response_data(sofa)) {
    if (!are_whole(sofa)) {
        throw std::runtime_error(
            fmt::format("it has no impulse responses (Data.IR); its DataType is {}", cite(type_)));
    }
    if (sofa.R != 2) {
        throw std::runtime_error(
            fmt::format("headphones need two ears, and its number of receivers is {}", sofa.R));
    }
    if (type_ == "TF") {
        read_frequencies();
    } else if (sofa.DataSamplingRate.elements > 0) {
        rate_ = sofa.DataSamplingRate.values[0];
    } else {
        throw std::runtime_error("it has no sample rate (Data.SamplingRate)");
    }
    most_ = longest_response(rate_);
}

// The last is taken as half the sample rate.
void SofaResponses::read_frequencies() {
    const MYSOFA_ARRAY array = sofa_variable(sofa_, "N");
    const std::span<const float> hz(array.values, array.elements);
    bool even = hz.size() == sofa_.N && hz.size() > 1 && hz.size() <= most_spectrum_bins &&
                sofa_variable(sofa_, "Data.Imag").elements == data_.elements;
    first_bin_ = even && hz.front() > 0 ? 1 : 0;
    for (std::size_t n = 0; even && n < hz.size(); ++n) {
        const float step = hz.back() / static_cast<float>(hz.size() - 1 + first_bin_);
        even = std::abs(hz[n] / step - static_cast<float>(n + first_bin_)) < 0.05F;
    }
    if (!even) {
        throw std::runtime_error(
            fmt::format("its spectra must be complex, at up to {} frequencies in even steps",
                        most_spectrum_bins));
    }
    rate_ = 2 * hz.back();
}

std::vector<float> SofaResponses::at(const SofaSource& source, std::size_t receiver) const {
    const std::size_t row = 2 * source.measurement + receiver;
    std::vector<float> response(delay(row, source.emitter));
    const std::vector<float> taps = type_ == "SOS"  ? from_sections(row)
                                    : type_ == "TF" ? from_spectrum(row)
                                                    : stored(row, source.emitter);
    response.insert(response.end(), taps.begin(), taps.end());
    response.resize(std::min(response.size(), most_));
    return response;
}

// The emitters come before the samples in FIRE, and after them in its successor FIR-E.
std::vector<float> SofaResponses::stored(std::size_t row, std::size_t emitter) const {
    const bool emitters_last = type_ != "FIRE";
    const float* first =
        data_.values + row * sofa_.E * sofa_.N + emitter * (emitters_last ? 1 : sofa_.N);
    std::vector<float> values(std::min<std::size_t>(sofa_.N, most_));
    for (std::size_t n = 0; n < values.size(); ++n) {
        values[n] = first[n * (emitters_last ? sofa_.E : 1)];
    }
    return values;
}

// Each section is b0, b1, b2, a0, a1 and a2.
std::vector<float> SofaResponses::from_sections(std::size_t row) const {
    const std::vector<float> sections = stored(row, 0);
    std::vector<float> response(static_cast<std::size_t>(sections_ring_s * rate_));
    response.at(0) = 1;
    for (std::span<const float> c = sections; c.size() >= 6; c = c.subspan(6)) {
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

std::vector<float> SofaResponses::from_spectrum(std::size_t row) const {
    const float* real = data_.values + row * sofa_.N;
    const float* imaginary = sofa_variable(sofa_, "Data.Imag").values + row * sofa_.N;
    const std::size_t last_bin = sofa_.N - 1 + first_bin_;
    std::vector<float> response(2 * last_bin);
    for (std::size_t bin = first_bin_; bin <= last_bin; ++bin) {
        const double weight = (bin % last_bin == 0 ? 0.5 : 1) / static_cast<double>(last_bin);
        std::complex<double> value(real[bin - first_bin_], imaginary[bin - first_bin_]);
        const std::complex<double> step = std::polar(
            1.0, std::numbers::pi * static_cast<double>(bin) / static_cast<double>(last_bin));
        for (float& tap : response) {
            tap += static_cast<float>(weight * value.real());
            value *= step;
        }
    }
    return response;
}

// Some files keep each ear's delay apart from its response: once, or for each measurement.
std::size_t SofaResponses::delay(std::size_t row, std::size_t emitter) const {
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

}  // namespace upmix
