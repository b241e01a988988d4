#include <doctest/doctest.h>
#include <mysofa.h>

#include <array>
#include <cmath>
#include <memory>

#include "dsp/headphones/ear_filters.hpp"
#include "dsp/transform/filter_design.hpp"
#include "engine/hrtf/load.hpp"
#include "tests/support/measures.hpp"

namespace upmix::test {
namespace {

/// The left ear against the right, in bins of 10 Hz.
class Interaural {
public:
    Interaural(const StereoResponse& response, int rate)
        : left_(frequency_response(response.left, rate / 10)),
          right_(frequency_response(response.right, rate / 10)) {}

    /// Over the range where hearing uses it, from the slope of the phase difference.
    [[nodiscard]] double lead_us() const {
        double radians = 0;
        for (std::size_t k = 20; k < 150; ++k) {
            radians += std::arg(left_[k + 1] / right_[k + 1] / (left_[k] / right_[k]));
        }
        return 1e6 * radians / (2 * std::numbers::pi * 1'300);
    }

    /// The mean over the octave above `hz`.
    [[nodiscard]] double level_db(std::size_t hz) const {
        double sum = 0;
        for (std::size_t k = hz / 10; k < hz / 5; ++k) {
            sum += ratio_db(std::norm(left_[k]), std::norm(right_[k]));
        }
        return 10 * sum / static_cast<double>(hz);
    }

private:
    FrequencyResponse left_;
    FrequencyResponse right_;
};

}  // namespace

TEST_CASE("each virtual speaker keeps the SOFA file's interaural time and level") {
    constexpr int file_rate = 44'100;
    int length = 0;
    int error = 0;
    const std::unique_ptr<MYSOFA_EASY, void (*)(MYSOFA_EASY*)> sofa(
        mysofa_open(default_hrir_path().c_str(), file_rate, &length, &error), mysofa_close);
    REQUIRE(error == MYSOFA_OK);

    for (const auto& [name, rate] : {std::pair{"5.0", 48'000}, {"7.1", 96'000}}) {
        const Layout& layout = layout_named(name);
        const std::vector<StereoResponse> filters = design_ear_filters(
            Timing::choose(rate, Latency::normal), layout, *load_hrirs("", rate));
        for (std::size_t channel = 0; channel < layout.size(); ++channel) {
            const float azimuth_deg = layout.channels[channel].azimuth_deg;
            CAPTURE(azimuth_deg);
            std::array<float, 3> position{azimuth_deg, 0, 1.4F};
            mysofa_s2c(position.data());
            StereoResponse measured{Signal(length), Signal(length)};
            std::array<float, 2> delays{};
            mysofa_getfilter_float_nointerp(sofa.get(), position[0], position[1], position[2],
                                            measured.left.data(), measured.right.data(), &delays[0],
                                            &delays[1]);

            const Interaural expected(measured, file_rate);
            const Interaural ours(filters[channel], rate);
            CHECK(std::abs(ours.lead_us() - expected.lead_us()) < 10);
            CHECK(ours.lead_us() * azimuth_deg >= 150 * std::abs(azimuth_deg));
            for (const std::size_t hz : {250U, 500U, 1'000U, 2'000U, 4'000U, 8'000U}) {
                CHECK(std::abs(ours.level_db(hz) - expected.level_db(hz)) < 0.3);
            }
        }
    }
}

TEST_CASE("each virtual speaker is flat within 3 dB down to 50 Hz, and under 1 ms late") {
    const Timing timing = Timing::choose(default_rate, Latency::normal);
    Signal impulse = silence(0.5);
    impulse[0] = 1;
    const std::vector<double> flat = third_octaves_db(impulse, 44.9, 11'500);
    for (StereoResponse& filter :
         design_ear_filters(timing, layout_named("5.0"), *load_hrirs("", default_rate))) {
        const Audio ears{filter.left, filter.right};
        CHECK(ratio_db(energy(excerpt(ears, 0, 0.001)), energy(ears)) > -3);
        filter.left.resize(impulse.size());
        filter.right.resize(impulse.size());
        const std::vector<double> left = third_octaves_db(filter.left, 44.9, 11'500);
        const std::vector<double> right = third_octaves_db(filter.right, 44.9, 11'500);
        for (std::size_t band = 0; band < flat.size(); ++band) {
            CAPTURE(band);
            const double both = std::pow(10, left[band] / 10) + std::pow(10, right[band] / 10);
            CHECK(std::abs(10 * std::log10(both) - flat[band]) < 3);
        }
    }
}

}  // namespace upmix::test
