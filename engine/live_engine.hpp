#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "engine/builder.hpp"
#include "engine/callback.hpp"
#include "engine/table.hpp"

namespace upmix {

/// The main thread's handle on the sound: it says what should play, and this makes it so without
/// waiting. A front end hands `callback` to its audio thread, and calls `update` when woken.
class LiveEngine {
public:
    using Clock = std::chrono::steady_clock;

    /// What plays, or will as soon as the audio runs.
    struct State {
        Patch patch;
        std::size_t latency = 0;           ///< In frames.
        std::string problem;               ///< Why it is not as ordered, or empty.
        std::vector<std::string> sources;  ///< The equalisers' files, which are worth watching.
    };

    /// `wake` is called from other threads, the audio thread too, so it must not block.
    explicit LiveEngine(const std::function<void()>& wake) : callback_(wake), builder_(wake) {}

    /// Moves towards `patch` and `settings`, or stays there. If the patch has slots for `apps`,
    /// each has its path on return.
    void update(const Patch& patch, const SoundSettings& settings, Clock::time_point now,
                const AppInputs& apps = {});
    /// Frees what the audio thread has finished with. It is part of `update`.
    void collect();
    /// Fades to silence, so that ports can change unheard. The next `update` fades back in.
    void fade_out();
    [[nodiscard]] bool faded_out() const noexcept { return callback_.engines().faded_out(); }
    /// Lets the next `update` notice a new or mended file.
    void revalidate_files() noexcept { ++file_revision_; }
    /// As `revalidate_files`, when the user asks: a file that seems half saved is taken at once.
    void reload_files() noexcept {
        revalidate_files();
        ++reload_count_;
    }
    /// Tells the next `update` that a broken equaliser's stand-in was for another device.
    void change_device() noexcept { ++device_revision_; }
    /// It acts at once, but it takes an `update` to start or to stop tracking.
    void turn_head(const std::optional<HeadPose>& pose) noexcept;

    /// `state` is not yet the answer to the last `update`.
    [[nodiscard]] bool building() const noexcept { return builder_.busy(); }
    [[nodiscard]] const State& state() const noexcept { return state_; }
    /// Set while an overload has put the upmix out of the path: when `update` will try it again.
    [[nodiscard]] std::optional<Clock::time_point> retry_time() const noexcept { return retry_; }

    [[nodiscard]] AudioCallback& callback() noexcept { return callback_; }
    [[nodiscard]] const AudioCallback& callback() const noexcept { return callback_; }

private:
    void follow_overload(Clock::time_point now);
    void install(EngineBuilder::Result result, const AppInputs& apps);

    AudioCallback callback_;
    EngineBuilder builder_;
    std::optional<EngineOrder> order_;  ///< Of the newest engine.
    State state_;
    std::shared_ptr<PaddingVerdict> padding_ = std::make_shared<PaddingVerdict>();
    unsigned file_revision_ = 0;
    unsigned device_revision_ = 0;
    unsigned reload_count_ = 0;
    std::optional<HeadPose> pose_;

    std::optional<Clock::time_point> retry_;
    Clock::time_point last_retry_;
    Clock::duration back_off_{};
};

}  // namespace upmix
