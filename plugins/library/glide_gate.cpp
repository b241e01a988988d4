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
    serve();
}

void GlideGate::serve() noexcept {
    if (offered_ && !held_.exchange(true)) {
        apply_offers();
        unlock();
    }
}

void GlideGate::lock() noexcept {
    while (held_.exchange(true)) {
        std::this_thread::sleep_for(gate_poll_time);
    }
    apply_offers();
}

// `offered_` is cleared before the numbers are read, so one that comes meanwhile sets it again.
void GlideGate::apply_offers() noexcept {
    offered_ = false;
    for (std::size_t index = 0; index < offers_.size(); ++index) {
        if (!std::isnan(offers_[index].load())) {
            apply_(index, offers_[index].exchange(no_offer));
        }
    }
}

}  // namespace upmix
