#include <doctest/doctest.h>

#include <cmath>

#include "engine/hrtf/load.hpp"
#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::test {
namespace {

/// Of all channels together, in the bands centred on 100 Hz to 10 kHz.
std::vector<double> band_energies(const Audio& audio) {
    std::vector<double> sums;
    for (const Signal& channel : audio) {
        const std::vector<double> levels = third_octaves_db(channel, 89, 11'500);
        sums.resize(levels.size());
        for (std::size_t band = 0; band < levels.size(); ++band) {
            sums[band] += std::pow(10, levels[band] / 10);
        }
    }
    return sums;
}

}  // namespace

TEST_CASE("pink noise upmixed to headphones keeps its spectrum, and the speakers' loudness") {
    Format headphones = format_of("2.0", "headphones");
    headphones.hrirs = load_hrirs("", default_rate);
    const Signal noise = pink_noise(2, 1);
    for (const Audio& in : {panned(noise, 0), stereo(noise, 1, 0), diffuse_noise(2, 2)}) {
        const Audio ears = render(in, {}, headphones);
        const std::vector<double> before = band_energies(in);
        const std::vector<double> after = band_energies(ears);
        for (std::size_t band = 0; band < before.size(); ++band) {
            CAPTURE(band);
            CHECK(std::abs(ratio_db(after[band], before[band])) < 3);
        }
        CHECK(std::abs(ratio_db(energy(ears), energy(render(in, {}, format_of("2.0", "5.0"))))) <
              1);
    }
}

}  // namespace upmix::test
