#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "dsp/format.hpp"
#include "dsp/parameters.hpp"
#include "dsp/sound_field.hpp"

namespace upmix {

class AppPath;
class Dump;
struct Tuning;

/// The whole signal path, from any number of inputs to an output layout.
///
/// Only the constructor and `make_app_path` allocate. No other member allocates, frees, locks or
/// blocks, so they are safe on a real-time thread; one thread at a time may call them. The output
/// does not depend on how the input is cut into blocks.
class Upmixer {
public:
    static constexpr std::size_t most_app_paths = 32;

    /// `sources` gives each input settings of its own, as `Plan::choose` takes them. Throws
    /// `std::invalid_argument` for a format that it cannot serve.
    Upmixer(const Format& format, const Parameters& parameters,
            std::span<const Parameters> sources = {});
    Upmixer(const Format& format, const Parameters& parameters, const Tuning& tuning);
    Upmixer(Upmixer&&) noexcept;
    Upmixer& operator=(Upmixer&&) noexcept;
    ~Upmixer();

    /// One array of `frames` samples for each input channel and each of the output layout. An input
    /// that is null is silent, and costs nothing. Any input is safe: the output is finite and
    /// within full scale.
    void process(std::span<const float* const> input, std::span<float* const> output,
                 std::size_t frames) noexcept;

    /// Glides to new values. Those for which `needs_rebuild` holds stay as they were built.
    void set_parameters(const Parameters& parameters,
                        std::span<const Parameters> sources = {}) noexcept;

    /// A path for one more input, whose channels `process` will find from `first_channel` on. It
    /// takes from `source` only what concerns a source. Another thread may be playing meanwhile.
    [[nodiscard]] std::unique_ptr<AppPath> make_app_path(const Layout& input,
                                                         const Parameters& source,
                                                         std::size_t first_channel) const;
    /// It plays until `remove`, and the other paths notice nothing. At most `most_app_paths`.
    void add(AppPath& path) noexcept;
    void remove(const AppPath& path) noexcept;

    /// Forgets all past audio.
    void reset() noexcept;

    /// Gives up all analysis for good, for want of time. Each input plays through a `PassivePath`,
    /// and then through the same stages as before, with the same latency.
    void shed() noexcept;

    /// How many frames the front channels lag the input.
    [[nodiscard]] std::size_t latency() const noexcept;

    /// How many until sound has come through every channel, which an equaliser or another speaker's
    /// lag can delay further.
    [[nodiscard]] std::size_t filling_time() const noexcept;

    /// How many frames after the last input the output has died away, the latency included.
    [[nodiscard]] std::size_t tail() const noexcept;

    /// The limiter's lowest gain since the last call: 1 if it did nothing.
    [[nodiscard]] float take_limiter_gain() noexcept;

    /// How far `voice.lead_db` is lowering the background of any input: 0 if not at all.
    [[nodiscard]] float ducking_db() const noexcept;

    /// Gives `dump` the first input's intermediate signals of the last hop. Not for a real-time
    /// thread, unless `dump` is.
    void dump(Dump& dump) const;

    /// Starts or stops measuring the sound field, which changes nothing in the output.
    void watch(bool watching) noexcept;
    /// What was measured since the last call.
    [[nodiscard]] SoundField take_sound_field() noexcept;

    /// False while real surround input passes through as it is.
    [[nodiscard]] bool upmixing() const noexcept;

private:
    struct Stages;
    std::unique_ptr<Stages> stages_;
};

}  // namespace upmix
