#include "engine/meters.hpp"

#include <algorithm>

#include "dsp/core/fast_math.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/units.hpp"

namespace upmix {
namespace {

/// Slow enough that a client which polls ten times a second misses no peak by more than 4 dB.
constexpr float peak_fall_db_per_s = 40;
constexpr float limiter_fall_db_per_s = 10;
constexpr float load_time_constant_ms = 1000;

constexpr float lowest_peak = 1e-6F;  // `silence_db`
constexpr float highest_peak = 10;    // Keeps infinite input from sticking in the meter.
constexpr float lowest_limiter_gain = 0.01F;

const Simd meter_simd = best_simd();

void hold_peak(std::atomic<float>& held, const float* samples, std::size_t frames,
               float fall) noexcept {
    const float now = samples != nullptr ? peak_of({samples, frames}, meter_simd) : 0;
    const float peak = std::max(held.load(std::memory_order_relaxed) * fall, now);
    held.store(peak > lowest_peak ? std::min(peak, highest_peak) : 0, std::memory_order_relaxed);
}

double peak_db(float peak) noexcept {
    return peak > 0 ? gain_to_db(peak) : Meters::silence_db;
}

}  // namespace

void Meters::update(const Ports& ports, int sample_rate, const HotSwap::Report& report,
                    float busy_s) noexcept {
    const float block_s = static_cast<float>(ports.frames) / static_cast<float>(sample_rate);

    const float fall = fast_pow(10, -peak_fall_db_per_s * block_s / 20);
    for (std::size_t port = 0; port < ports.inputs.size(); ++port) {
        hold_peak(input_peaks_[port], ports.inputs[port], ports.frames, fall);
    }
    for (std::size_t port = 0; port < ports.outputs.size(); ++port) {
        hold_peak(output_peaks_[port], ports.outputs[port], ports.frames, fall);
    }
    const float reduction_db = report.limiter_gain < 1
                                   ? -gain_to_db(std::max(report.limiter_gain, lowest_limiter_gain))
                                   : 0;
    limiter_reduction_db_ =
        std::max(reduction_db, limiter_reduction_db_ - limiter_fall_db_per_s * block_s);
    ducking_db_ = report.ducking_db;

    const float kept = fast_exp(-1000 * block_s / load_time_constant_ms);
    load_ = kept * load_ + (1 - kept) * busy_s / block_s;
    if (busy_s > block_s) {
        ++overruns_;
    }
    quantum_ = static_cast<std::uint32_t>(ports.frames);
    upmixing_ = report.upmixing;
}

void Meters::clear() noexcept {
    std::fill(input_peaks_.begin(), input_peaks_.end(), 0.0F);
    std::fill(output_peaks_.begin(), output_peaks_.end(), 0.0F);
    limiter_reduction_db_ = 0;
    ducking_db_ = 0;
    load_ = 0;
    field_.clear();
}

double Meters::input_db(std::size_t port) const noexcept {
    return peak_db(input_peaks_[port]);
}

double Meters::output_db(std::size_t port) const noexcept {
    return peak_db(output_peaks_[port]);
}

}  // namespace upmix
