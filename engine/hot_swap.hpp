#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include "engine/engine.hpp"

namespace upmix {

/// Changes any setting while audio plays, with no click.
///
/// What can glide is posted to the running engine. For anything else the main thread installs a new
/// one, which the audio thread runs unheard beside the old until its delays have filled, and then
/// fades to. The main thread owns every engine throughout, and frees those that were retired.
class HotSwap {
public:
    // On the main thread.

    /// Fades to `engine`.
    void install(std::unique_ptr<Engine> engine);
    /// The engine installed last glides to these.
    void post(const Parameters& parameters) noexcept;
    /// Gives every engine a path for each of `apps`. The one installed last also takes their new
    /// settings, unless it is `outdated`.
    void follow(const AppInputs& apps, bool outdated);
    /// Fades to silence, so that ports can change unheard. The next `install` fades back in.
    void fade_out();
    /// The fade has ended, as of the last `collect`.
    [[nodiscard]] bool faded_out() const noexcept;
    /// Frees the engines and paths that the audio thread has finished with. False if there were
    /// none.
    bool collect();
    /// The engine installed last has given up upmixing.
    [[nodiscard]] bool shed() const noexcept;
    [[nodiscard]] std::size_t engine_count() const noexcept { return engines_.size(); }

    // On either thread.

    /// The audio has a gap here. The next block starts afresh, on the newest settings.
    void interrupt() noexcept { interrupted_.store(true, std::memory_order_relaxed); }

    // On the audio thread.

    /// Fades to an engine that the caller keeps, and that is not running. Instead of `install`.
    void lend(Engine& engine) noexcept { offered_.store(&engine, std::memory_order_relaxed); }
    /// One engine runs, and none waits.
    [[nodiscard]] bool settled() const noexcept {
        return entering_ == nullptr && offered_.load(std::memory_order_relaxed) == nullptr;
    }

    struct Report {
        bool retired = false;  ///< There is something to `collect`.
        bool upmixing = true;
        float limiter_gain = 1;
        float ducking_db = 0;
        /// Sound has come in, and has not all come out yet.
        bool sounding = false;
        bool shed = false;  ///< An overload has just put the upmix out of the path.
    };

    /// Fills every output. It never allocates, frees or waits. `overloaded` is asked between
    /// parts of the block; once it holds, the running engines are shed.
    Report process(const Ports& ports, const std::function<bool()>& overloaded = {}) noexcept;
    /// After `process`: as that of the engine that plays.
    [[nodiscard]] SoundField take_sound_field(bool watching) noexcept {
        return playing_ != nullptr ? playing_->take_sound_field(watching) : SoundField{};
    }

private:
    void restart() noexcept;
    void take_offer() noexcept;
    void finish_fade() noexcept;
    void retire(Engine* engine) noexcept;
    void cross_fade(const Ports& ports, std::size_t offset, std::size_t frames) noexcept;
    /// Times since `entering_` began to run.
    [[nodiscard]] float entered_ms(std::size_t frames_ahead) const noexcept;
    [[nodiscard]] float fade_start_ms() const noexcept;

    // The main thread's.
    std::vector<std::unique_ptr<Engine>> engines_;  ///< Oldest first.

    // Shared.
    std::atomic<Engine*> offered_ = nullptr;
    std::atomic<bool> interrupted_ = true;

    // The audio thread's.
    Engine* playing_ = nullptr;
    Engine* entering_ = nullptr;
    std::size_t entered_frames_ = 0;
    bool retired_ = false;
    std::size_t frames_to_sound_ = 0;  ///< Until the last sound has left the engine.
    bool was_quiet_ = false;           ///< A block has passed with none.
};

}  // namespace upmix
