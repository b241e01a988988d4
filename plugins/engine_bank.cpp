#include "plugins/engine_bank.hpp"

#include <algorithm>

#include "dsp/plan.hpp"

namespace upmix {

EngineBank::EngineBank(const Patch& patch, std::span<const Parameters> structures)
    : input_(patch.format.input), output_(patch.format.output) {
    for (const Parameters& structure : structures) {
        if (find(structure) == nullptr) {
            entries_.push_back({in_effect(structure), std::make_unique<Engine>(patch, structure)});
        }
    }
    aim(structures.front());
}

void EngineBank::aim(const Parameters& parameters) noexcept {
    if (Engine* found = find(parameters)) {
        wanted_ = found;
    }
    // The one that fades out follows the gains too.
    for (const Entry& entry : entries_) {
        entry.engine->post(parameters);
    }
}

void EngineBank::process(const Ports& ports) noexcept {
    if (!swap_) {
        swap_.emplace();
        lent_ = nullptr;
    }
    // Until a fade has ended, the engine that it leaves is not free to start afresh.
    if (wanted_ != lent_ && swap_->settled()) {
        lent_ = wanted_;
        lent_->reset();
        swap_->lend(*lent_);
    }
    swap_->process(ports);
}

Parameters EngineBank::in_effect(const Parameters& parameters) const noexcept {
    return PathPlan::choose(*input_, *output_, parameters).parameters;
}

Engine* EngineBank::find(const Parameters& parameters) const noexcept {
    const Parameters wanted = in_effect(parameters);
    const auto found = std::ranges::find_if(
        entries_, [&](const Entry& entry) { return !needs_rebuild(entry.structure, wanted); });
    return found == entries_.end() ? nullptr : found->engine.get();
}

}  // namespace upmix
