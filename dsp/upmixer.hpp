#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "dsp/core/simd.hpp"
#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"
#include "dsp/parameters.hpp"
#include "dsp/sound_field.hpp"

namespace upmix {

class BinauralCache;
struct EqDesign;
struct Tuning;

/// Any layout, with mono, stereo and 5.1 beside it.
inline constexpr std::size_t max_input_channels = speaker_count + 1 + 2 + 6;

/// What an `Upmixer` is connected to. It holds for the `Upmixer`'s life.
struct Format {
    int sample_rate = 48'000;
    const Layout* input = &layout_named("2.0");
    const Layout* output = &layout_named("5.1");
    std::shared_ptr<const HrirSet> hrirs;       ///< At `sample_rate`. Only headphones need them.
    std::shared_ptr<const EqDesign> equaliser;  ///< For `sample_rate` and `output`, or null.
    Simd simd = best_simd();
    /// Their channels follow those of `input`. Each plays as it would as the only input, so every
    /// kind of stream gets its own treatment at once.
    std::vector<const Layout*> side_inputs{};
    /// For engines that share `hrirs` to share what is designed from them, or null.
    std::shared_ptr<BinauralCache> binaural_cache{};

    /// `input`, and then the side inputs.
    [[nodiscard]] std::vector<const Layout*> inputs() const;
    /// How many channels `Upmixer::process` takes.
    [[nodiscard]] std::size_t input_channels() const noexcept;

    bool operator==(const Format&) const = default;
};

/// The whole signal path, from an input layout to an output layout.
///
/// The constructor allocates all that is needed. No other member allocates, frees, locks or
/// blocks, so they are safe on a real-time thread; one thread at a time may call them. The output
/// does not depend on how the input is cut into blocks.
class Upmixer {
public:
    /// Throws `std::invalid_argument` for a format that it cannot serve.
    Upmixer(const Format& format, const Parameters& parameters);
    Upmixer(const Format& format, const Parameters& parameters, const Tuning& tuning);
    Upmixer(Upmixer&&) noexcept;
    Upmixer& operator=(Upmixer&&) noexcept;
    ~Upmixer();

    /// One array of `frames` samples for each input channel and each of the output layout.
    /// Any input is safe: the output is finite and within full scale.
    void process(std::span<const float* const> input, std::span<float* const> output,
                 std::size_t frames) noexcept;

    /// Glides to new values. Those for which `needs_rebuild` holds stay as they were built.
    void set_parameters(const Parameters& parameters) noexcept;

    /// Forgets all past audio.
    void reset() noexcept;

    /// How many frames the front channels lag the input.
    [[nodiscard]] std::size_t latency() const noexcept;

    /// How many frames after the last input the output has died away, the latency included.
    [[nodiscard]] std::size_t tail() const noexcept;

    /// The limiter's lowest gain since the last call: 1 if it did nothing.
    [[nodiscard]] float take_limiter_gain() noexcept;

    /// Starts or stops measuring the sound field, which changes nothing in the output.
    void watch(bool watching) noexcept;
    /// What was measured since the last call.
    [[nodiscard]] SoundField take_sound_field() noexcept;

    /// False while real surround input passes through as it is.
    [[nodiscard]] bool upmixing() const noexcept;

    /// Whether surround input is taken for stereo that a player has padded with silent channels.
    [[nodiscard]] bool padded() const noexcept;
    /// Takes over that verdict from an `Upmixer` that this one replaces, or after `reset`. Real
    /// surround still ends it at once.
    void assume_padded(bool padded) noexcept;

private:
    class Engine;
    std::unique_ptr<Engine> engine_;
};

}  // namespace upmix
