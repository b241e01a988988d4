#include "engine/engine.hpp"

#include <array>

namespace upmix {

Engine::Engine(const Patch& patch, const Parameters& parameters)
    : sample_rate_(patch.format.sample_rate),
      upmixer_(std::in_place, patch.format, parameters),
      latency_(upmixer_->latency()),
      output_ports_(patch.output_ports),
      input_(patch.format.input->size(), max_frames),
      output_(patch.format.output->size(), max_frames) {}

Engine::Engine(int sample_rate) : sample_rate_(sample_rate) {}

void Engine::mix(const Ports& ports, std::size_t offset, std::span<const float> input_gains,
                 std::span<const float> output_gains) noexcept {
    if (silent()) {
        return;
    }
    const std::size_t frames = input_gains.size();

    std::array<const float*, speaker_count> inputs{};
    for (std::size_t channel = 0; channel < input_.channels(); ++channel) {
        const std::span<float> samples = input_[channel];
        inputs[channel] = samples.data();
        const float* port = channel < ports.inputs.size() ? ports.inputs[channel] : nullptr;
        if (port == nullptr) {
            clear(samples);
            continue;
        }
        for (std::size_t i = 0; i < frames; ++i) {
            samples[i] = port[offset + i] * input_gains[i];
        }
    }

    std::array<float*, speaker_count> outputs{};
    for (std::size_t channel = 0; channel < output_.channels(); ++channel) {
        outputs[channel] = output_[channel].data();
    }
    take_parameters();
    upmixer_->process({inputs.data(), input_.channels()}, {outputs.data(), output_.channels()},
                      frames);

    for (std::size_t channel = 0; channel < output_.channels(); ++channel) {
        const std::size_t number = output_ports_[channel];
        float* port = number < ports.outputs.size() ? ports.outputs[number] : nullptr;
        if (port == nullptr) {
            continue;
        }
        for (std::size_t i = 0; i < frames; ++i) {
            port[offset + i] += outputs[channel][i] * output_gains[i];
        }
    }
}

void Engine::reset() noexcept {
    if (!silent()) {
        take_parameters();  // First, so that there is nothing left to glide to.
        upmixer_->reset();
    }
}

float Engine::take_limiter_gain() noexcept {
    return silent() ? 1 : upmixer_->take_limiter_gain();
}

void Engine::take_parameters() noexcept {
    if (const Parameters* parameters = parameters_.take()) {
        upmixer_->set_parameters(*parameters);
    }
}

}  // namespace upmix
