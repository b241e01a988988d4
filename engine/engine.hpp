#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "dsp/core/samples.hpp"
#include "dsp/upmixer.hpp"
#include "engine/app_slots.hpp"
#include "engine/mailbox.hpp"
#include "engine/ports.hpp"

namespace upmix {

/// How an `Upmixer` sits between a node's ports.
struct Patch {
    Format format;
    std::vector<std::size_t> output_ports;  ///< For each channel of `format.output`.
    bool has_app_slots = false;

    bool operator==(const Patch&) const = default;
};

/// An `Upmixer` on a node's ports: the unit that is built elsewhere, and that the audio thread
/// fades between.
class Engine {
public:
    /// The most frames that `play` and `mix` take at once.
    static constexpr std::size_t max_frames = 256;

    /// Throws what `Upmixer` throws.
    Engine(const Patch& patch, const Parameters& parameters);
    /// One that plays nothing, to fade out to.
    explicit Engine(int sample_rate);

    [[nodiscard]] bool silent() const noexcept { return !upmixer_; }
    [[nodiscard]] const Patch& patch() const noexcept { return patch_; }
    [[nodiscard]] int sample_rate() const noexcept { return patch_.format.sample_rate; }
    [[nodiscard]] std::size_t latency() const noexcept { return latency_; }
    /// As `Upmixer::filling_time`.
    [[nodiscard]] std::size_t filling_time() const noexcept;
    /// It has given up upmixing. Any thread may ask.
    [[nodiscard]] bool is_shed() const noexcept { return shed_; }

    /// Null unless the patch asks for them. Each thread has its own members there.
    [[nodiscard]] AppSlots* app_slots() noexcept { return app_slots_.get(); }

    // On the main thread.

    void post(const Parameters& parameters) noexcept { parameters_.post(parameters); }
    /// The audio thread will not touch it again.
    [[nodiscard]] bool retired() const noexcept { return retired_.load(std::memory_order_acquire); }

    // On the audio thread.

    /// Upmixes `frames` from `offset` on, straight to its outputs. Ports that the node lacks count
    /// as silent.
    void play(const Ports& ports, std::size_t offset, std::size_t frames) noexcept;
    /// The same for as many frames as there are gains, which it adds to the outputs.
    void mix(const Ports& ports, std::size_t offset, std::span<const float> input_gains,
             std::span<const float> output_gains) noexcept;
    /// Forgets all past audio.
    void reset() noexcept;
    /// Gives up upmixing for good, and mixes passively.
    void shed() noexcept;
    void retire() noexcept { retired_.store(true, std::memory_order_release); }

    [[nodiscard]] float take_limiter_gain() noexcept;
    [[nodiscard]] float ducking_db() const noexcept {
        return silent() ? 0 : upmixer_->ducking_db();
    }
    [[nodiscard]] bool upmixing() const noexcept { return silent() || upmixer_->upmixing(); }
    /// As those of `Upmixer`.
    [[nodiscard]] std::size_t tail() const noexcept { return silent() ? 0 : upmixer_->tail(); }
    /// Gives what was measured since the last call, and says whether to go on `watching`.
    [[nodiscard]] SoundField take_sound_field(bool watching) noexcept;

private:
    void take_parameters() noexcept;
    /// Null where the node lacks the port.
    [[nodiscard]] float* output_port(const Ports& ports, std::size_t channel) const noexcept;

    Patch patch_;
    std::optional<Upmixer> upmixer_;
    std::unique_ptr<AppSlots> app_slots_;
    std::size_t latency_ = 0;
    std::vector<const float*> inputs_;
    std::vector<float*> outputs_;
    /// `max_frames` for each input. Only the rows of those that sound become resident.
    std::unique_ptr<float[]> faded_input_;
    Block own_output_{0, 0};
    Mailbox<Parameters> parameters_;
    std::atomic<bool> retired_ = false;
    std::atomic<bool> shed_ = false;
};

}  // namespace upmix
