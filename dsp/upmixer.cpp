#include "dsp/upmixer.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "dsp/bed.hpp"
#include "dsp/core/flush_denormals.hpp"
#include "dsp/input_path.hpp"
#include "dsp/output_chain.hpp"
#include "dsp/plan.hpp"
#include "dsp/timing.hpp"

namespace upmix {

struct Upmixer::Stages {
    Stages(const Format& format, Plan chosen, const Tuning& tuning);

    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    void steer_hop() noexcept;
    void render_hop() noexcept;

    Plan plan;  // the paths refer to it
    Timing timing;
    std::size_t latency;

    std::vector<InputPath> paths;  // in the order of the input's channels
    Bed bed;
    OutputChain chain;
    Block output;

    std::size_t position = 0;  // in the hop that the paths gather; `output` is a pause behind
    bool steered = false;      // a hop waits to be rendered
    bool watching = false;
    SoundField field;
};

Upmixer::Stages::Stages(const Format& format, Plan chosen, const Tuning& tuning)
    : plan(std::move(chosen)),
      timing(Timing::choose(format.sample_rate, plan.parameters.latency)),
      latency(timing.latency() + (format.equaliser ? format.equaliser->latency : 0)),
      bed(timing, plan, format.simd),
      chain(timing, format, plan),
      output(plan.output->size(), timing.hop) {
    paths.reserve(plan.paths.size());
    for (const PathPlan& path : plan.paths) {
        paths.emplace_back(timing, path, format, tuning);
    }
}

void Upmixer::Stages::gather(std::span<const float* const> input, std::size_t from,
                             std::size_t count) noexcept {
    for (InputPath& path : paths) {
        path.gather(input.first(path.channels()), from, count);
        input = input.subspan(path.channels());
    }
    position += count;
}

void Upmixer::Stages::steer_hop() noexcept {
    for (InputPath& path : paths) {
        path.steer();
    }
    position = 0;
    steered = true;
}

void Upmixer::Stages::render_hop() noexcept {
    bed.restart();
    for (InputPath& path : paths) {
        path.render(bed);
        if (watching) {
            path.measure(field);
        }
    }
    chain.process(bed, output);
    field.frames += watching ? timing.hop : 0;
    steered = false;
}

Upmixer::Upmixer(const Format& format, const Parameters& parameters,
                 std::span<const Parameters> sources)
    : stages_(
          std::make_unique<Stages>(format, Plan::choose(format, parameters, sources), Tuning{})) {}
Upmixer::Upmixer(const Format& format, const Parameters& parameters, const Tuning& tuning)
    : stages_(std::make_unique<Stages>(format, Plan::choose(format, parameters), tuning)) {}
Upmixer::Upmixer(Upmixer&&) noexcept = default;
Upmixer& Upmixer::operator=(Upmixer&&) noexcept = default;
Upmixer::~Upmixer() = default;

void Upmixer::process(std::span<const float* const> input, std::span<float* const> output,
                      std::size_t frames) noexcept {
    const FlushDenormals flush_denormals;
    Stages& stages = *stages_;
    const std::size_t hop = stages.timing.hop;
    const std::size_t pause = stages.timing.pause;
    for (std::size_t done = 0; done < frames;) {
        const std::size_t next_step = stages.position < pause ? pause : hop;
        const std::size_t count = std::min(frames - done, next_step - stages.position);
        const std::size_t given = (stages.position + hop - pause) % hop;
        stages.gather(input, done, count);
        for (std::size_t channel = 0; channel < output.size(); ++channel) {
            std::copy_n(&stages.output[channel][given], count, output[channel] + done);
        }
        done += count;
        if (stages.position == hop) {
            stages.steer_hop();
        }
        if (stages.position == pause && stages.steered) {
            stages.render_hop();
        }
    }
}

void Upmixer::set_parameters(const Parameters& parameters,
                             std::span<const Parameters> sources) noexcept {
    stages_->plan.glide_to(parameters, sources);
    std::ranges::for_each(stages_->paths, &InputPath::follow_plan);
    stages_->chain.set_parameters(stages_->plan.parameters);
}

void Upmixer::reset() noexcept {
    std::ranges::for_each(stages_->paths, &InputPath::reset);
    stages_->chain.reset();
    stages_->output.clear();
    stages_->position = 0;
    stages_->steered = false;
}

void Upmixer::shed() noexcept {
    std::ranges::for_each(stages_->paths, &InputPath::shed);
}

std::size_t Upmixer::latency() const noexcept {
    return stages_->latency;
}

std::size_t Upmixer::filling_time() const noexcept {
    return latency() + stages_->chain.lag();
}

std::size_t Upmixer::tail() const noexcept {
    return latency() + std::ranges::max_element(stages_->paths, {}, &InputPath::tail)->tail() +
           stages_->chain.tail();
}

float Upmixer::take_limiter_gain() noexcept {
    return stages_->chain.take_limiter_gain();
}

void Upmixer::watch(bool watching) noexcept {
    stages_->watching = watching;
    for (InputPath& path : stages_->paths) {
        path.watch(watching);
    }
}

SoundField Upmixer::take_sound_field() noexcept {
    return std::exchange(stages_->field, {});
}

bool Upmixer::upmixing() const noexcept {
    const bool all_sleep = std::ranges::none_of(stages_->paths, &InputPath::awake);
    return std::ranges::any_of(stages_->paths, [&](const InputPath& path) {
        return path.upmixing() && (all_sleep || path.awake());
    });
}

}  // namespace upmix
