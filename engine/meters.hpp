#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>

#include "engine/field_meter.hpp"
#include "engine/hot_swap.hpp"
#include "engine/ports.hpp"

namespace upmix {

/// What the audio thread measures, for any thread to read. Reading changes nothing, so any number
/// of clients may poll at their own pace.
class Meters {
public:
    static constexpr double silence_db = -120;

    /// On the audio thread. `busy_s` is the processor time that the block took.
    void update(const Ports& ports, int sample_rate, const HotSwap::Report& report,
                float busy_s) noexcept;
    /// Drops the levels and the load, for when the audio has stopped.
    void clear() noexcept;

    [[nodiscard]] double input_db(std::size_t port) const noexcept;
    [[nodiscard]] double output_db(std::size_t port) const noexcept;
    [[nodiscard]] double limiter_reduction_db() const noexcept { return limiter_reduction_db_; }
    /// How far `voice.lead_db` is lowering the background.
    [[nodiscard]] double ducking_db() const noexcept { return ducking_db_; }
    /// The share of real time spent in the callback.
    [[nodiscard]] double load() const noexcept { return load_; }
    /// Blocks that took longer to compute than to play.
    [[nodiscard]] std::uint64_t overruns() const noexcept { return overruns_; }
    [[nodiscard]] std::uint32_t quantum() const noexcept { return quantum_; }
    [[nodiscard]] bool upmixing() const noexcept { return upmixing_; }
    [[nodiscard]] FieldMeter& field() noexcept { return field_; }
    [[nodiscard]] const FieldMeter& field() const noexcept { return field_; }

private:
    std::array<std::atomic<float>, max_input_channels> input_peaks_{};
    std::array<std::atomic<float>, max_ports> output_peaks_{};
    std::atomic<float> limiter_reduction_db_ = 0;
    std::atomic<float> ducking_db_ = 0;
    std::atomic<float> load_ = 0;
    std::atomic<std::uint32_t> overruns_ = 0;
    std::atomic<std::uint32_t> quantum_ = 0;
    std::atomic<bool> upmixing_ = true;
    FieldMeter field_;
};

}  // namespace upmix
