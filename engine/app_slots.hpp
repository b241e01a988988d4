#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "dsp/upmixer.hpp"
#include "engine/ports.hpp"

namespace upmix {

/// An input for an app that has settings of its own.
struct AppInput {
    const Layout* layout = nullptr;  ///< Null while the slot is free.
    Parameters parameters{};

    bool operator==(const AppInput&) const = default;
};

/// By slot.
using AppInputs = std::array<AppInput, app_slot_count>;

/// Gives one `Upmixer` the paths of apps as they come, change and go.
///
/// A new engine would forget what the other paths have learnt, such as a leveller's gain, so each
/// path is built and handed over by itself. As in `HotSwap`, the main thread owns them throughout.
class AppSlots {
public:
    /// `upmixer` outlives it.
    explicit AppSlots(Upmixer& upmixer);
    AppSlots(const AppSlots&) = delete;
    AppSlots& operator=(const AppSlots&) = delete;
    ~AppSlots();

    // On the main thread.

    /// Builds, glides or drops paths until they are as `wanted`.
    void follow(const AppInputs& wanted);
    /// Only builds those that are missing. For an engine that is about to be replaced.
    void fill(const AppInputs& wanted);
    /// Frees the paths that the audio thread has finished with. False if there were none.
    bool collect();

    // On the audio thread.

    /// Before each block: takes what the main thread has sent.
    void advance() noexcept;
    /// The same across a gap in the audio, where there is nothing to fade.
    void restart() noexcept;
    /// True once, when there is something to `collect`.
    [[nodiscard]] bool take_retired() noexcept;

private:
    struct Occupant;
    struct Slot {
        // The main thread's.
        AppInput order;
        Occupant* newest = nullptr;

        std::atomic<Occupant*> offered = nullptr;

        // The audio thread's.
        Occupant* playing = nullptr;
        Occupant* leaving = nullptr;
    };

    void offer(std::size_t number, const AppInput& input);
    void take_offer(Slot& slot, bool fades) noexcept;
    void retire(Occupant*& occupant) noexcept;

    Upmixer& upmixer_;
    std::array<Slot, app_slot_count> slots_;
    std::vector<std::unique_ptr<Occupant>> occupants_;  ///< The main thread's.
    bool retired_ = false;                              ///< The audio thread's.
};

}  // namespace upmix
