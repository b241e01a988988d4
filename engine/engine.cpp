#include "engine/engine.hpp"

#include "dsp/equaliser/design.hpp"

namespace upmix {
namespace {

/// Null where the node lacks the port.
const float* input_port(const Ports& ports, std::size_t channel) noexcept {
    return channel < ports.inputs.size() ? ports.inputs[channel] : nullptr;
}

}  // namespace

Engine::Engine(const Patch& patch, const Parameters& parameters)
    : patch_(patch),
      upmixer_(std::in_place, patch.format, parameters),
      app_slots_(patch.has_app_slots ? std::make_unique<AppSlots>(*upmixer_) : nullptr),
      latency_(upmixer_->latency()),
      inputs_(app_slots_ ? max_input_channels : patch.format.input_channels()),
      outputs_(patch.format.output->size()),
      faded_input_(std::make_unique_for_overwrite<float[]>(inputs_.size() * max_frames)),
      own_output_(outputs_.size(), max_frames) {}

Engine::Engine(int sample_rate) {
    patch_.format.sample_rate = sample_rate;
}

std::size_t Engine::filling_time() const noexcept {
    return silent() ? 0 : upmixer_->filling_time();
}

void Engine::play(const Ports& ports, std::size_t offset, std::size_t frames) noexcept {
    if (silent()) {
        return;
    }
    for (std::size_t channel = 0; channel < inputs_.size(); ++channel) {
        const float* port = input_port(ports, channel);
        inputs_[channel] = port != nullptr ? port + offset : nullptr;
    }
    for (std::size_t channel = 0; channel < outputs_.size(); ++channel) {
        float* port = output_port(ports, channel);
        outputs_[channel] = port != nullptr ? port + offset : own_output_[channel].data();
    }
    take_parameters();
    upmixer_->process(inputs_, outputs_, frames);
}

void Engine::mix(const Ports& ports, std::size_t offset, std::span<const float> input_gains,
                 std::span<const float> output_gains) noexcept {
    if (silent()) {
        return;
    }
    const std::size_t frames = input_gains.size();
    for (std::size_t channel = 0; channel < inputs_.size(); ++channel) {
        const float* port = input_port(ports, channel);
        float* const faded = &faded_input_[channel * max_frames];
        inputs_[channel] = port != nullptr ? faded : nullptr;
        for (std::size_t i = 0; i < frames && port != nullptr; ++i) {
            faded[i] = port[offset + i] * input_gains[i];
        }
    }
    for (std::size_t channel = 0; channel < outputs_.size(); ++channel) {
        outputs_[channel] = own_output_[channel].data();
    }
    take_parameters();
    upmixer_->process(inputs_, outputs_, frames);

    for (std::size_t channel = 0; channel < outputs_.size(); ++channel) {
        float* port = output_port(ports, channel);
        for (std::size_t i = 0; i < frames && port != nullptr; ++i) {
            port[offset + i] += outputs_[channel][i] * output_gains[i];
        }
    }
}

void Engine::shed() noexcept {
    if (!silent()) {
        upmixer_->shed();
        shed_ = true;
    }
}

void Engine::reset() noexcept {
    if (!silent()) {
        if (app_slots_) {
            app_slots_->restart();
        }
        take_parameters();  // First, so that there is nothing left to glide to.
        upmixer_->reset();
    }
}

float Engine::take_limiter_gain() noexcept {
    return silent() ? 1 : upmixer_->take_limiter_gain();
}

SoundField Engine::take_sound_field(bool watching) noexcept {
    if (silent()) {
        return {};
    }
    upmixer_->watch(watching);
    return upmixer_->take_sound_field();
}

float* Engine::output_port(const Ports& ports, std::size_t channel) const noexcept {
    const std::size_t number = patch_.output_ports[channel];
    return number < ports.outputs.size() ? ports.outputs[number] : nullptr;
}

void Engine::take_parameters() noexcept {
    if (const Parameters* parameters = parameters_.take()) {
        upmixer_->set_parameters(*parameters);
    }
    if (app_slots_) {
        app_slots_->advance();
    }
}

}  // namespace upmix
