#include "engine/app_slots.hpp"

#include <utility>

#include "dsp/app_path.hpp"
#include "engine/mailbox.hpp"

namespace upmix {

static_assert(2 * app_slot_count <= Upmixer::most_app_paths, "one path may fade to another");

struct AppSlots::Occupant {
    std::unique_ptr<AppPath> path;  ///< Null leaves the slot free.
    Mailbox<Parameters> parameters;
    std::atomic<bool> retired = false;
};

AppSlots::AppSlots(Upmixer& upmixer) : upmixer_(upmixer) {}
AppSlots::~AppSlots() = default;

void AppSlots::follow(const AppInputs& wanted) {
    for (std::size_t number = 0; number < slots_.size(); ++number) {
        Slot& slot = slots_[number];
        const auto& [layout, parameters] = wanted[number];
        if (layout != slot.order.layout ||
            (layout != nullptr && needs_rebuild(slot.order.parameters, parameters))) {
            offer(number, wanted[number]);
        } else if (layout != nullptr && parameters != slot.order.parameters) {
            slot.order.parameters = parameters;
            slot.newest->parameters.post(parameters);
        }
    }
}

void AppSlots::fill(const AppInputs& wanted) {
    for (std::size_t number = 0; number < slots_.size(); ++number) {
        if (wanted[number].layout != slots_[number].order.layout) {
            offer(number, wanted[number]);
        }
    }
}

void AppSlots::offer(std::size_t number, const AppInput& input) {
    Occupant& occupant = *occupants_.emplace_back(std::make_unique<Occupant>());
    if (input.layout != nullptr) {
        occupant.path =
            upmixer_.make_app_path(*input.layout, input.parameters, first_channel_of_app(number));
    }
    Slot& slot = slots_[number];
    slot.order = input;
    slot.newest = &occupant;
    if (Occupant* never_taken = slot.offered.exchange(&occupant, std::memory_order_acq_rel)) {
        never_taken->retired = true;
    }
}

bool AppSlots::collect() {
    return std::erase_if(occupants_, [](const auto& one) { return one->retired.load(); }) > 0;
}

void AppSlots::advance() noexcept {
    for (Slot& slot : slots_) {
        if (slot.leaving != nullptr && slot.leaving->path->has_died_away()) {
            retire(slot.leaving);
        }
        if (slot.leaving == nullptr) {
            take_offer(slot, true);
        }
    }
}

void AppSlots::restart() noexcept {
    for (Slot& slot : slots_) {
        retire(slot.leaving);
        take_offer(slot, false);
        if (slot.playing != nullptr) {
            slot.playing->path->open();
        }
    }
}

void AppSlots::take_offer(Slot& slot, bool fades) noexcept {
    if (slot.offered.load(std::memory_order_relaxed) != nullptr) {
        Occupant* entering = slot.offered.exchange(nullptr, std::memory_order_acq_rel);
        // After silence, what comes next is played from its first sample.
        if (fades && slot.playing != nullptr && slot.playing->path->path().awake()) {
            slot.leaving = std::exchange(slot.playing, nullptr);
            slot.leaving->path->fade_out();
        }
        retire(slot.playing);
        if (!entering->path) {
            retire(entering);
            return;
        }
        if (slot.leaving != nullptr) {
            entering->path->fade_in();
        }
        upmixer_.add(*entering->path);
        slot.playing = entering;
    }
    if (slot.playing != nullptr) {
        if (const Parameters* parameters = slot.playing->parameters.take()) {
            slot.playing->path->set_parameters(*parameters);
        }
    }
}

void AppSlots::retire(Occupant*& occupant) noexcept {
    if (occupant == nullptr) {
        return;
    }
    if (occupant->path) {
        upmixer_.remove(*occupant->path);
    }
    std::exchange(occupant, nullptr)->retired = true;
    retired_ = true;
}

bool AppSlots::take_retired() noexcept {
    return std::exchange(retired_, false);
}

}  // namespace upmix
