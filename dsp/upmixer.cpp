#include "dsp/upmixer.hpp"

#include <algorithm>

#include "dsp/steering/stereo_upmix.hpp"
#include "dsp/timing.hpp"

namespace upmix {

class Upmixer::Engine {
public:
    Engine(const Format& format, const Parameters& parameters)
        : timing(Timing::choose(format.sample_rate, parameters.latency)),
          input(format.input->size(), timing.hop),
          output(format.output->size(), timing.hop),
          upmix(timing, *format.output, parameters, format.simd) {}

    Timing timing;
    Block input;
    Block output;
    std::size_t filled = 0;
    StereoUpmix upmix;
};

Upmixer::Upmixer(const Format& format, const Parameters& parameters)
    : engine_(std::make_unique<Engine>(format, parameters)) {}
Upmixer::Upmixer(Upmixer&&) noexcept = default;
Upmixer& Upmixer::operator=(Upmixer&&) noexcept = default;
Upmixer::~Upmixer() = default;

void Upmixer::process(std::span<const float* const> input, std::span<float* const> output,
                      std::size_t frames) noexcept {
    Engine& e = *engine_;
    for (std::size_t done = 0; done < frames;) {
        const std::size_t count = std::min(frames - done, e.timing.hop - e.filled);
        for (std::size_t channel = 0; channel < input.size(); ++channel) {
            std::copy_n(input[channel] + done, count, &e.input[channel][e.filled]);
        }
        for (std::size_t channel = 0; channel < output.size(); ++channel) {
            std::copy_n(&e.output[channel][e.filled], count, output[channel] + done);
        }
        done += count;
        e.filled = (e.filled + count) % e.timing.hop;
        if (e.filled == 0) {
            e.upmix.process(e.input, e.output);
        }
    }
}

void Upmixer::set_parameters(const Parameters& parameters) noexcept {
    engine_->upmix.set_parameters(parameters);
}

void Upmixer::reset() noexcept {
    engine_->upmix.reset();
    engine_->output.clear();
    engine_->filled = 0;
}

std::size_t Upmixer::latency() const noexcept {
    return 2 * engine_->timing.hop;
}

float Upmixer::take_limiter_gain() noexcept {
    return 1;
}

bool Upmixer::upmixing() const noexcept {
    return true;
}

}  // namespace upmix
