#include "dsp/stretch/phase_vocoder.hpp"

#include <algorithm>
#include <complex>
#include <numeric>
#include <span>

namespace upmix {
namespace {

// Long enough to part bass notes 30 Hz apart. Longer blurs vibrato and speech.
constexpr double vocoder_frame_ms = 85;
constexpr FrameIndex least_overlap = 8;
constexpr FrameIndex most_overlap = 64;

// A partial counts as new if an attack multiplies its power by this much.
constexpr float new_partial_rise = 3;

TapeStft vocoder_transform(int sample_rate, std::size_t channels, double stretch) {
    // The input's frames must overlap too, or a fast tempo would skip what lies between them.
    FrameIndex overlap = least_overlap;
    while (overlap < most_overlap && stretch * static_cast<double>(overlap) < 4) {
        overlap *= 2;
    }
    const FrameIndex size = TapeStft::size_for(sample_rate, vocoder_frame_ms, most_overlap);
    return {channels, size, size / overlap};
}

double sum_between(std::span<const float> values, std::size_t first, std::size_t end) noexcept {
    return std::accumulate(values.data() + first, values.data() + end, 0.0);
}

}  // namespace

PhaseVocoder::PhaseVocoder(int sample_rate, std::size_t channels, double stretch)
    : transform_(vocoder_transform(sample_rate, channels, stretch)),
      now_(transform_.make_spectra()),
      earlier_(now_),
      last_output_(now_),
      power_(transform_.bins()),
      power_before_attack_(transform_.bins()),
      rotations_(transform_.bins()) {}

void PhaseVocoder::process(Tape& in, FrameIndex from, std::optional<FrameIndex> attack, Tape& out,
                           FrameIndex to) {
    if (attack) {
        transform_.analyse(in, *attack - size() / 2, earlier_);
        TapeStft::measure_power(earlier_, power_before_attack_);
    }
    transform_.analyse(in, from - hop(), earlier_);
    transform_.analyse(in, from, now_);
    TapeStft::measure_power(now_, power_);

    // `now_` is the natural sequel of `earlier_`. The rotation that best fits `earlier_` to the
    // last output therefore makes `now_` the sequel of that, with no frequency to estimate.
    correlate_with_last_output();
    for (std::size_t first = 0, end = 0; first < rotations_.size(); first = end) {
        end = end_of_peak(first);
        const std::complex<double> fit(sum_between(rotations_.re, first, end),
                                       sum_between(rotations_.im, first, end));
        const double strength = std::sqrt(std::norm(fit));
        const bool is_new =
            attack && sum_between(power_, first, end) >
                          new_partial_rise * sum_between(power_before_attack_, first, end);
        const std::complex<float> rotation(strength > 0 && !is_new ? fit / strength : 1);
        std::fill_n(&rotations_.re[first], end - first, rotation.real());
        std::fill_n(&rotations_.im[first], end - first, rotation.imag());
    }
    for (const std::size_t real_bin : {std::size_t{0}, rotations_.size() - 1}) {
        rotations_.split().set(real_bin, {1, 0});
    }

    std::swap(last_output_, now_);
    for (SpectrumPair& pair : last_output_) {
        pair.left.multiply(rotations_);
        pair.right.multiply(rotations_);
    }
    transform_.overlap_add(last_output_, out, to);
}

void PhaseVocoder::correlate_with_last_output() noexcept {
    rotations_.clear();
    const Split<float> sum = rotations_.split();
    const std::size_t bins = rotations_.size();
    for (std::size_t pair = 0; pair < earlier_.size(); ++pair) {
        for (const auto side : {&SpectrumPair::left, &SpectrumPair::right}) {
            const Split<float> output = (last_output_[pair].*side).split();
            const Split<float> input = (earlier_[pair].*side).split();
            UPMIX_INDEPENDENT_ITERATIONS
            for (std::size_t bin = 0; bin < bins; ++bin) {
                sum.set(bin, sum[bin] + output[bin] * input[bin].conjugate());
            }
        }
    }
}

// Up to the next peak, and down into the valley after it.
std::size_t PhaseVocoder::end_of_peak(std::size_t first) const noexcept {
    std::size_t end = first + 1;
    while (end < power_.size() && power_[end] >= power_[end - 1]) {
        ++end;
    }
    while (end < power_.size() && power_[end] < power_[end - 1]) {
        ++end;
    }
    return end;
}

}  // namespace upmix
