#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "engine/engine.hpp"
#include "engine/hot_swap.hpp"

namespace upmix {

/// Engines built beforehand, one for each structure, of which the right one plays.
///
/// A plug-in cannot count on a worker, and a thread of its own would make a render depend on how
/// fast it ran. With every engine at hand, all members but the constructor are real-time safe.
class EngineBank {
public:
    /// `patch` is from `load_patch`, and `structures` have the same latency. Throws what `Engine`
    /// throws.
    EngineBank(const Patch& patch, std::span<const Parameters> structures);

    /// Glides or fades to these. Before the first block they hold from its first sample.
    void aim(const Parameters& parameters) noexcept;
    void process(const Ports& ports) noexcept;
    /// Forgets all past audio. The next block is the first again.
    void reset() noexcept {
        swap_ = std::nullopt;
        *wanted_->patch().format.padding = {};
    }

    [[nodiscard]] std::size_t latency() const noexcept { return wanted_->latency(); }

private:
    struct Entry {
        Parameters structure;  ///< `in_effect`.
        std::unique_ptr<Engine> engine;
    };

    /// Without what the layouts or `bypass` make meaningless, so that fewer engines serve.
    [[nodiscard]] Parameters in_effect(const Parameters& parameters) const noexcept;
    [[nodiscard]] Engine* find(const Parameters& parameters) const noexcept;

    const Layout* input_;
    const Layout* output_;
    std::vector<Entry> entries_;
    Engine* wanted_ = nullptr;
    Engine* lent_ = nullptr;       ///< To `swap_`, last.
    std::optional<HotSwap> swap_;  ///< Empty before the first block.
};

}  // namespace upmix
