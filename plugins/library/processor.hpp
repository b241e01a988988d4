#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/hot_swap.hpp"
#include "plugins/layered_settings.hpp"
#include "plugins/library/glide_gate.hpp"

namespace upmix {

/// What is behind an `upmix_processor`. `upmix.h` documents each member, and its thread.
class Processor {
public:
    /// Throws what `load_patch` throws.
    Processor(int sample_rate, const Layout& input, const Layout& output);

    /// Throws an `InputError`, or what `load_patch` throws, and then nothing has changed.
    void set(std::string_view key, std::optional<std::string_view> text);
    /// As `LayeredSettings::glide`, on any thread.
    [[nodiscard]] bool glide(const SoundSetting& row, double number) noexcept;
    [[nodiscard]] const std::string& get(std::string_view key);

    void process(const float* const* inputs, float* const* outputs, std::size_t frames) noexcept;
    void process_interleaved(const float* input, float* output, std::size_t frames) noexcept;
    void reset() noexcept {
        engines_.interrupt();
        *padding_ = {};
    }

    [[nodiscard]] std::size_t latency() const noexcept { return latency_; }
    [[nodiscard]] std::size_t tail() const noexcept { return tail_; }

private:
    [[nodiscard]] LayeredSettings copy_of_settings();
    // These need the gate.
    void install(std::unique_ptr<Engine> engine);
    void apply_glide(std::size_t row, double number) noexcept;
    void publish_numbers();

    // The control thread's.
    Patch patch_;
    std::string last_value_;

    // Whoever holds the gate has the settings, and is the main thread of `engines_`.
    GlideGate gate_;
    LayeredSettings settings_;
    HotSwap engines_;
    std::shared_ptr<PaddingVerdict> padding_;  ///< That of every patch.

    // Shared.
    std::vector<std::atomic<double>> numbers_;  ///< Those of `settings_`, by row of the table.
    std::atomic<std::size_t> latency_ = 0;
    std::atomic<std::size_t> tail_ = 0;

    // The audio thread's.
    Block input_;
    Block output_;
};

}  // namespace upmix
