#include "dsp/stretch/phase_vocoder.hpp"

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

TapeTransform vocoder_transform(int sample_rate, std::size_t channels, double stretch) {
    // The input's frames must overlap too, or a fast tempo would skip what lies between them.
    FrameIndex overlap = least_overlap;
    while (overlap < most_overlap && stretch * static_cast<double>(overlap) < 4) {
        overlap *= 2;
    }
    const FrameIndex size = TapeTransform::size_for(sample_rate, vocoder_frame_ms, most_overlap);
    return {channels, size, size / overlap};
}

template <typename T>
T sum_between(const std::vector<T>& values, std::size_t first, std::size_t end) noexcept {
    return std::accumulate(values.data() + first, values.data() + end, T{});
}

}  // namespace

PhaseVocoder::PhaseVocoder(int sample_rate, std::size_t channels, double stretch)
    : transform_(vocoder_transform(sample_rate, channels, stretch)),
      now_(transform_.make_spectra()),
      earlier_(now_),
      last_output_(now_),
      power_(transform_.bins()),
      power_before_attack_(transform_.bins()),
      turns_(transform_.bins()) {}

void PhaseVocoder::process(Tape& in, FrameIndex from, std::optional<FrameIndex> attack, Tape& out,
                           FrameIndex to) {
    if (attack) {
        transform_.analyse(in, *attack - size() / 2, earlier_);
        transform_.measure_power(earlier_, power_before_attack_);
    }
    transform_.analyse(in, from - hop(), earlier_);
    transform_.analyse(in, from, now_);
    transform_.measure_power(now_, power_);

    // `now_` is the natural sequel of `earlier_`. The turn that best fits `earlier_` to the last
    // output therefore makes `now_` the sequel of that, with no frequency to estimate.
    std::ranges::fill(turns_, 0.0F);
    transform_.for_each_bin([&](std::size_t bin, std::size_t index, std::size_t mirror) {
        turns_[bin] += last_output_[index] * std::conj(earlier_[index]) +
                       std::conj(last_output_[mirror]) * earlier_[mirror];
    });
    for (std::size_t first = 0, end = 0; first < turns_.size(); first = end) {
        end = end_of_peak(first);
        const std::complex<double> fit = sum_between(turns_, first, end);
        const double strength = std::sqrt(std::norm(fit));
        const bool is_new =
            attack && sum_between(power_, first, end) >
                          new_partial_rise * sum_between(power_before_attack_, first, end);
        const std::complex<float> turn(strength > 0 && !is_new ? fit / strength : 1);
        std::fill(turns_.data() + first, turns_.data() + end, turn);
    }
    turns_.front() = turns_.back() = 1;  // these two bins are real

    transform_.for_each_bin([&](std::size_t bin, std::size_t index, std::size_t mirror) {
        last_output_[index] = now_[index] * turns_[bin];
        last_output_[mirror] = now_[mirror] * std::conj(turns_[bin]);
    });
    transform_.overlap_add(last_output_, out, to);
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
