#include "plugins/library/glide_gate.hpp"

#include <chrono>
#include <cmath>
#include <limits>
#include <thread>
#include <utility>

namespace upmix {
namespace {

constexpr double no_offer = std::numeric_limits<double>::quiet_NaN();
/// A glide holds the gate for microseconds. A sleep, unlike a spin, lets it end at any priority.
constexpr std::chrono::microseconds gate_poll_time{20};

static_assert(std::atomic<double>::is_always_lock_free);

}  // namespace

GlideGate::GlideGate(std::size_t count, Apply apply) : apply_(std::move(apply)), offers_(count) {
    for (std::atomic<double>& offer : offers_) {
        offer = no_offer;
    }
}

void GlideGate::offer(std::size_t index, double number) noexcept {
    offers_[index] = number;
    offered_ = true;
    serve_if_free();
}

void GlideGate::lock() noexcept {
    while (held_.exchange(true)) {
        std::this_thread::sleep_for(gate_poll_time);
    }
    apply_offers();
}

void GlideGate::unlock() noexcept {
    held_ = false;
    serve_if_free();
}

// One side sets `offered_` and then tries `held_`; the other clears `held_` and then reads
// `offered_`. All four are sequentially consistent, so at least one of them sees the other.
void GlideGate::serve_if_free() noexcept {
    while (offered_ && !held_.exchange(true)) {
        apply_offers();
        held_ = false;
    }
}

void GlideGate::apply_offers() noexcept {
    offered_ = false;
    for (std::size_t index = 0; index < offers_.size(); ++index) {
        if (!std::isnan(offers_[index].load())) {
            apply_(index, offers_[index].exchange(no_offer));
        }
    }
}

}  // namespace upmix
