#include "engine/hot_swap.hpp"

#include <algorithm>
#include <utility>

namespace upmix {
namespace {

/// A new engine's input ramps in over this time. A sudden start would leave its reverb and its
/// longest delays as a click, after the fade has begun.
constexpr float input_ramp_ms = 20;
/// How long past its latency a new engine runs unheard: the ramp, and the longest surround delay.
constexpr float warm_up_ms = 70;
/// Longer is smoother on deep bass, and keeps two engines running for longer.
constexpr float cross_fade_ms = 50;

using Gains = std::array<float, Engine::max_frames>;

constexpr Gains unity_gains = [] {
    Gains gains{};
    gains.fill(1);
    return gains;
}();

/// From 0 at `x` = 0 to 1 at `x` = 1, with no corner at either end.
float smooth_step(float x) noexcept {
    const float t = std::clamp(x, 0.0F, 1.0F);
    return t * t * (3 - 2 * t);
}

float to_ms(std::size_t frames, const Engine& engine) noexcept {
    return 1000 * static_cast<float>(frames) / static_cast<float>(engine.sample_rate());
}

bool has_sound(const Ports& ports) noexcept {
    return std::ranges::any_of(ports.inputs, [&](const float* port) {
        return port != nullptr &&
               std::any_of(port, port + ports.frames, [](float sample) { return sample != 0; });
    });
}

}  // namespace

void HotSwap::post(const Parameters& parameters) noexcept {
    if (!engines_.empty()) {
        engines_.back()->post(parameters);
    }
}

void HotSwap::follow(const AppInputs& apps, bool outdated) {
    for (const std::unique_ptr<Engine>& engine : engines_) {
        AppSlots* slots = engine->app_slots();
        if (slots != nullptr && engine == engines_.back() && !outdated) {
            slots->follow(apps);
        } else if (slots != nullptr) {
            slots->fill(apps);
        }
    }
}

void HotSwap::fade_out() {
    if (engines_.empty()) {
        install(std::make_unique<Engine>(Format{}.sample_rate));
    } else if (!engines_.back()->silent()) {
        install(std::make_unique<Engine>(engines_.back()->sample_rate()));
    }
}

bool HotSwap::shed() const noexcept {
    return !engines_.empty() && engines_.back()->is_shed();
}

bool HotSwap::faded_out() const noexcept {
    return engines_.size() == 1 && engines_.front()->silent();
}

bool HotSwap::collect() {
    bool freed = std::erase_if(engines_, [](const auto& engine) { return engine->retired(); }) > 0;
    for (const std::unique_ptr<Engine>& engine : engines_) {
        freed = (engine->app_slots() != nullptr && engine->app_slots()->collect()) || freed;
    }
    return freed;
}

void HotSwap::install(std::unique_ptr<Engine> engine) {
    engines_.push_back(std::move(engine));
    if (Engine* never_taken = offered_.exchange(engines_.back().get(), std::memory_order_acq_rel)) {
        never_taken->retire();
    }
    collect();
}

HotSwap::Report HotSwap::process(const Ports& ports,
                                 const std::function<bool()>& overloaded) noexcept {
    if (interrupted_.exchange(false, std::memory_order_relaxed) || playing_ == nullptr) {
        restart();
    }
    for (float* output : ports.outputs) {
        if (output != nullptr) {
            std::fill_n(output, ports.frames, 0.0F);
        }
    }
    if (playing_ == nullptr) {
        return {};
    }

    // A fade ends only as the next block starts. By then its last samples have left the node,
    // which the main thread may destroy as soon as it hears.
    if (entering_ != nullptr && entered_ms(0) >= fade_start_ms() + cross_fade_ms) {
        finish_fade();
    }
    if (entering_ == nullptr) {
        take_offer();
    }
    bool shed = false;
    for (std::size_t offset = 0; offset < ports.frames; offset += Engine::max_frames) {
        const std::size_t frames = std::min(Engine::max_frames, ports.frames - offset);
        if (overloaded && overloaded()) {
            shed = true;
            for (Engine* engine : {playing_, entering_}) {
                if (engine != nullptr) {
                    engine->shed();
                }
            }
        }
        if (entering_ != nullptr) {
            cross_fade(ports, offset, frames);
        } else {
            playing_->play(ports, offset, frames);
        }
    }
    // The block in which the tail ends has yet to reach the device, and may wait there for one
    // more.
    frames_to_sound_ = has_sound(ports)
                           ? playing_->tail() + 2 * ports.frames
                           : frames_to_sound_ - std::min(frames_to_sound_, ports.frames);
    was_quiet_ = frames_to_sound_ == 0;
    if (AppSlots* slots = playing_->app_slots(); slots != nullptr && slots->take_retired()) {
        retired_ = true;
    }
    return {.retired = std::exchange(retired_, false),
            .upmixing = playing_->upmixing(),
            .limiter_gain = playing_->take_limiter_gain(),
            .ducking_db = playing_->ducking_db(),
            .sounding = frames_to_sound_ > 0,
            .shed = shed};
}

void HotSwap::take_offer() noexcept {
    entering_ = offered_.exchange(nullptr, std::memory_order_acq_rel);
    // With no sound to fade from or into, what comes next is played from its first sample.
    if (entering_ != nullptr && !entering_->silent() && was_quiet_) {
        finish_fade();
    }
}

void HotSwap::restart() noexcept {
    if (Engine* newest = offered_.exchange(nullptr, std::memory_order_acq_rel)) {
        retire(std::exchange(entering_, newest));
    }
    // After a gap there is nothing to fade from. A gap made by relinking is the exception: the
    // music has gone on meanwhile, so it must fade in.
    const bool relinked = playing_ != nullptr && playing_->silent();
    if (entering_ != nullptr && !relinked) {
        finish_fade();
    }
    entered_frames_ = 0;
    frames_to_sound_ = 0;
    was_quiet_ = false;
    for (Engine* engine : {playing_, entering_}) {
        if (engine != nullptr) {
            engine->reset();
        }
    }
}

void HotSwap::cross_fade(const Ports& ports, std::size_t offset, std::size_t frames) noexcept {
    const float start_ms = fade_start_ms();
    Gains input_ramp;
    Gains rising;
    Gains falling;
    for (std::size_t i = 0; i < frames; ++i) {
        const float now_ms = entered_ms(i);
        input_ramp[i] = smooth_step(now_ms / input_ramp_ms);
        // The two gains sum to one, as the engines' outputs are alike. So the sum cannot clip.
        rising[i] = smooth_step((now_ms - start_ms) / cross_fade_ms);
        falling[i] = 1 - rising[i];
    }
    playing_->mix(ports, offset, {unity_gains.data(), frames}, {falling.data(), frames});
    entering_->mix(ports, offset, {input_ramp.data(), frames}, {rising.data(), frames});
    entered_frames_ += frames;
}

float HotSwap::entered_ms(std::size_t frames_ahead) const noexcept {
    return to_ms(entered_frames_ + frames_ahead, *entering_);
}

float HotSwap::fade_start_ms() const noexcept {
    return entering_->silent() ? 0 : to_ms(entering_->filling_time(), *entering_) + warm_up_ms;
}

void HotSwap::finish_fade() noexcept {
    retire(std::exchange(playing_, std::exchange(entering_, nullptr)));
    entered_frames_ = 0;
}

void HotSwap::retire(Engine* engine) noexcept {
    if (engine != nullptr) {
        engine->retire();
        retired_ = true;
    }
}

}  // namespace upmix
