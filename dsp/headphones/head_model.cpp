#include "dsp/headphones/head_model.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <map>

#include "dsp/core/units.hpp"
#include "dsp/headphones/ear_filters.hpp"
#include "dsp/headphones/timbre.hpp"

namespace upmix {
namespace {

// Of a modelled response. Longer resolves the pinna's notches better, and costs more at each turn.
constexpr float modelled_ms = 2.7F;
// So short a piece of a measurement says little about the bass, which no head shades anyway.
constexpr float unshaded_below_hz = 100;
constexpr float measured_from_hz = 300;
// Where hearing uses the time between the ears.
constexpr float timed_from_hz = 200;
constexpr float timed_to_hz = 1'500;
// A fractional delay looks this many frames each way. It is then flat to 0.4 of the rate.
constexpr int sinc_reach = 8;
constexpr float degrees_per_radian = 180 / pi;

struct EarSpectra {
    FrequencyResponse left;
    FrequencyResponse right;
};

EarSpectra direct_spectra(const Hrir& hrir, const Timing& timing, DesignGrid& grid) {
    const std::size_t onset = std::min(onset_of(hrir.left), onset_of(hrir.right));
    const std::size_t begin = onset - std::min(onset, timing.frames(onset_margin_ms));
    const std::size_t length = timing.frames(direct_sound_ms);
    const auto spectrum = [&](std::span<const float> all) {
        const std::span<const float> kept = all.subspan(std::min(begin, all.size()));
        std::vector<float> taps(kept.data(), kept.data() + std::min(length, kept.size()));
        truncate_with_fade(taps, length, length / 3);
        return grid.fft.frequency_response(taps);
    };
    return {spectrum(hrir.left), spectrum(hrir.right)};
}

/// Equalised, and at minimum phase.
EarSpectra modelled_spectra(const EarSpectra& measured, const BinPowers& diffuse,
                            DesignGrid& grid) {
    constexpr float deepest_notch = 1e-3F;
    const std::vector<float> equaliser =
        equaliser_gains(smoothed_power(measured.left, measured.right, grid), diffuse, grid);
    const auto model = [&](const FrequencyResponse& bins) {
        std::vector<float> gains(bins.size());
        for (std::size_t k = 0; k < bins.size(); ++k) {
            const float trust = (static_cast<float>(k) * grid.bin_hz - unshaded_below_hz) /
                                (measured_from_hz - unshaded_below_hz);
            const float gain =
                std::max(equaliser[k] * std::sqrt(std::norm(bins[k])), deepest_notch);
            gains[k] = std::lerp(sqrt_half, gain, std::clamp(trust, 0.0F, 1.0F));
        }
        return grid.fft.minimum_phase(gains);
    };
    return {model(measured.left), model(measured.right)};
}

/// By how many frames the left ear must lead, for `model` to have the interaural phase of
/// `measured`.
float fitted_lead(const EarSpectra& measured, const EarSpectra& model, const DesignGrid& grid) {
    const auto missing = [&](std::size_t k) {
        const auto interaural = [k](const EarSpectra& ears) {
            return std::complex<double>(ears.left[k]) *
                   std::conj(std::complex<double>(ears.right[k]));
        };
        return std::polar(1.0, std::arg(interaural(measured) * std::conj(interaural(model))));
    };
    const auto from = static_cast<std::size_t>(std::ceil(timed_from_hz / grid.bin_hz));
    const auto to = static_cast<std::size_t>(timed_to_hz / grid.bin_hz);
    // The mean step from bin to bin unwraps the phase, for a straight line through 0 Hz.
    std::complex<double> steps;
    for (std::size_t k = from; k < to; ++k) {
        steps += missing(k + 1) * std::conj(missing(k));
    }
    const double rough_slope = std::arg(steps);
    double moment = 0;
    double weight = 0;
    for (std::size_t k = from; k <= to; ++k) {
        const auto bin = static_cast<double>(k);
        moment += bin * std::arg(missing(k) * std::polar(1.0, -rough_slope * bin));
        weight += bin * bin;
    }
    return static_cast<float>(rough_slope + moment / weight) * static_cast<float>(grid.size) /
           (2 * pi);
}

float within_one_turn(float degrees) noexcept {
    return degrees - 360 * std::floor(degrees / 360);
}

/// Through a windowed sinc, which reaches `sinc_reach` - 1 frames ahead of `delay`.
void add_delayed(std::span<float> sum, std::span<const float> taps, float delay) noexcept {
    const auto whole = static_cast<int>(delay);
    const float fraction = delay - static_cast<float>(whole);
    // Each tap's sine is this one, with alternating sign.
    const float sine = std::sin(pi * std::min(fraction, 1 - fraction)) / pi;
    for (int n = 1 - sinc_reach; n <= sinc_reach; ++n) {
        const float distance = static_cast<float>(n) - fraction;
        const float parabola = 1 - distance * distance / (sinc_reach * sinc_reach);
        const float sinc = distance == 0 ? 1 : (n % 2 == 0 ? -sine : sine) / distance;
        const auto at = static_cast<std::size_t>(std::max(0, whole + n));
        if (at < sum.size()) {
            add_scaled(sum.subspan(at, std::min(taps.size(), sum.size() - at)), taps,
                       sinc * parabola * parabola * parabola);
        }
    }
}

}  // namespace

HeadModel::HeadModel(const Timing& timing, const Layout& speakers, const HrirSet& hrirs, Simd simd)
    : simd_(simd), mix_(timing.frames(modelled_ms)) {
    const std::vector<Hrir>& measurements = hrirs.sphere.empty() ? hrirs.directions : hrirs.sphere;
    DesignGrid grid(timing, std::bit_ceil(2 * timing.frames(direct_sound_ms)));

    BinPowers diffuse(grid.size / 2 + 1);
    for (const Placement& channel : speakers.channels) {
        if (channel.speaker != Speaker::lfe) {
            const EarSpectra ears =
                direct_spectra(nearest_hrir(hrirs.directions, channel.direction()), timing, grid);
            std::ranges::transform(diffuse, smoothed_power(ears.left, ears.right, grid),
                                   diffuse.begin(), std::plus());
        }
    }

    std::map<float, std::vector<Point>> by_elevation;
    for (const Hrir& hrir : measurements) {
        const EarSpectra measured = direct_spectra(hrir, timing, grid);
        const EarSpectra model = modelled_spectra(measured, diffuse, grid);
        Point point{within_one_turn(hrir.azimuth_deg), fitted_lead(measured, model, grid),
                    Block(2, mix_.size())};
        for (std::size_t ear = 0; ear < 2; ++ear) {
            std::vector<float> taps =
                grid.fft.impulse_response(ear == 0 ? model.left : model.right);
            truncate_with_fade(taps, mix_.size(), mix_.size() / 4);
            std::ranges::copy(taps, point.ears[ear].begin());
        }
        by_elevation[hrir.elevation_deg].push_back(std::move(point));
    }
    for (auto& [elevation_deg, points] : by_elevation) {
        std::ranges::sort(points, {}, &Point::azimuth_deg);
        rings_.push_back({elevation_deg, std::move(points)});
    }
}

void HeadModel::add(const SoundPath& path, std::span<float> left, std::span<float> right) noexcept {
    const std::array<Share, 4> shares = neighbours(path.from);
    float half_lead = 0;
    for (const Share& share : shares) {
        half_lead += share.weight * share.point->left_lead / 2;
    }
    const float delay = std::max(path.delay, std::abs(half_lead) + sinc_reach - 1);
    vectorised(simd_, [&] {
        for (std::size_t ear = 0; ear < 2; ++ear) {
            clear(mix_);
            for (const Share& share : shares) {
                add_scaled(mix_, share.point->ears[ear], share.weight * path.gain);
            }
            add_delayed(ear == 0 ? left : right, mix_,
                        ear == 0 ? delay - half_lead : delay + half_lead);
        }
    });
}

std::array<HeadModel::Share, 4> HeadModel::neighbours(Vector3 direction) const noexcept {
    const auto both = [](std::array<Share, 2> a, std::array<Share, 2> b) {
        return std::array{a[0], a[1], b[0], b[1]};
    };
    const float elevation_deg =
        std::asin(std::clamp(direction.z, -1.0F, 1.0F)) * degrees_per_radian;
    const auto above = std::ranges::upper_bound(rings_, elevation_deg, {}, &Ring::elevation_deg);
    if (above != rings_.begin() && above != rings_.end()) {
        const Ring& below = *std::prev(above);
        const float azimuth = std::atan2(direction.y, direction.x);
        const float rise =
            (elevation_deg - below.elevation_deg) / (above->elevation_deg - below.elevation_deg);
        return both(on_ring(below, azimuth, 1 - rise), on_ring(*above, azimuth, rise));
    }
    // Beyond the last ring, two of its directions are as far to the side, and so have about the
    // same interaural time and level: one in front and one behind.
    constexpr float least_length = 1e-4F;
    const Ring& last = above == rings_.begin() ? rings_.front() : rings_.back();
    const float radius = std::cos(last.elevation_deg / degrees_per_radian);
    const float reach = std::sqrt(
        std::max(radius * radius - direction.y * direction.y, least_length * least_length));
    const float front = (1 + std::clamp(direction.x / reach, -1.0F, 1.0F)) / 2;
    return both(on_ring(last, std::atan2(direction.y, reach), front),
                on_ring(last, std::atan2(direction.y, -reach), 1 - front));
}

std::array<HeadModel::Share, 2> HeadModel::on_ring(const Ring& ring, float azimuth,
                                                   float weight) noexcept {
    const float azimuth_deg = within_one_turn(azimuth * degrees_per_radian);
    const auto found = std::ranges::upper_bound(ring.points, azimuth_deg, {}, &Point::azimuth_deg);
    const Point& next = found == ring.points.end() ? ring.points.front() : *found;
    const Point& last = found == ring.points.begin() ? ring.points.back() : *std::prev(found);
    const float gap_deg = within_one_turn(next.azimuth_deg - last.azimuth_deg);
    const float way =
        gap_deg > 0 ? std::min(within_one_turn(azimuth_deg - last.azimuth_deg) / gap_deg, 1.0F) : 0;
    return {{{&last, weight * (1 - way)}, {&next, weight * way}}};
}

}  // namespace upmix
