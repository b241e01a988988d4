#include "cli/routing/test_burst.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <span>

#include "dsp/core/units.hpp"

namespace upmix::cli {
namespace {

struct BurstBand {
    float low_hz;
    float high_hz;
    float rms_db;
};

/// The band and level at which home receivers calibrate.
constexpr BurstBand main_band{500, 2000, -30};
/// Receivers play the LFE channel 10 dB louder.
constexpr BurstBand subwoofer_band{40, 80, -40};

constexpr double pause_share = 0.25;
constexpr float burst_fade_ms = 20;

/// First-order sections, three for each edge of the band.
void limit_band(std::span<float> samples, const BurstBand& band, float frame_ms) noexcept {
    const float kept_low = forgetting_factor(frame_ms, 1000 / (2 * pi * band.low_hz));
    const float kept_high = forgetting_factor(frame_ms, 1000 / (2 * pi * band.high_hz));
    for (int section = 0; section < 3; ++section) {
        float below_high = 0;
        float below_low = 0;
        for (float& sample : samples) {
            below_high = kept_high * below_high + (1 - kept_high) * sample;
            below_low = kept_low * below_low + (1 - kept_low) * below_high;
            sample = below_high - below_low;
        }
    }
}

}  // namespace

std::vector<float> test_burst(Speaker speaker, double seconds, int sample_rate, float gain_db) {
    const BurstBand& band = speaker == Speaker::lfe ? subwoofer_band : main_band;
    const float frame_ms = 1000 / static_cast<float>(sample_rate);
    std::vector<float> burst(static_cast<std::size_t>(seconds * sample_rate));
    const std::span<float> noise =
        std::span(burst).subspan(static_cast<std::size_t>(pause_share * seconds * sample_rate));

    std::minstd_rand random;
    std::uniform_real_distribution<float> white(-1, 1);
    std::ranges::generate(noise, [&] { return white(random); });
    limit_band(noise, band, frame_ms);

    const double energy = std::inner_product(noise.begin(), noise.end(), noise.begin(), 0.0);
    const auto rms = static_cast<float>(std::sqrt(energy / static_cast<double>(noise.size())));
    const float gain = db_to_gain(band.rms_db + gain_db) / rms;
    for (std::size_t i = 0; i < noise.size(); ++i) {
        const float from_edge_ms = static_cast<float>(std::min(i, noise.size() - 1 - i)) * frame_ms;
        noise[i] *= gain * std::min(from_edge_ms / burst_fade_ms, 1.0F);
    }
    return burst;
}

}  // namespace upmix::cli
