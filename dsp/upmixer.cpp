#include "dsp/upmixer.hpp"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "dsp/app_path.hpp"
#include "dsp/bed.hpp"
#include "dsp/core/flush_denormals.hpp"
#include "dsp/input_path.hpp"
#include "dsp/output_chain.hpp"
#include "dsp/plan.hpp"
#include "dsp/timing.hpp"

namespace upmix {

struct Upmixer::Stages {
    Stages(const Format& format, const Parameters& parameters, std::span<const Parameters> sources,
           const Tuning& tuning);

    void for_each_path(const auto& visit) noexcept {
        for (InputPath& path : paths) {
            visit(path);
        }
        for (AppPath* app : apps) {
            visit(app->path());
        }
    }

    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    void steer_hop() noexcept;
    void render_hop() noexcept;

    const Format built_format;
    const Parameters built_parameters;
    Plan plan;  // the paths refer to it
    Timing timing;
    std::size_t latency;

    std::vector<InputPath> paths;  // in the order of the input's channels
    std::vector<AppPath*> apps;
    Bed bed;
    OutputChain chain;
    Block output;

    std::size_t position = 0;  // in the hop that the paths gather; `output` is a pause behind
    bool steered = false;      // a hop waits to be rendered
    bool watching = false;
    bool shed = false;
    SoundField field;
};

Upmixer::Stages::Stages(const Format& format, const Parameters& parameters,
                        std::span<const Parameters> sources, const Tuning& tuning)
    : built_format(format),
      built_parameters(parameters),
      plan(Plan::choose(format, parameters, sources)),
      timing(Timing::choose(format.sample_rate, plan.parameters.latency)),
      latency(timing.latency() + (format.equaliser ? format.equaliser->latency : 0)),
      bed(timing, plan, format.simd),
      chain(timing, format, plan),
      output(plan.output->size(), timing.hop) {
    apps.reserve(most_app_paths);
    paths.reserve(plan.paths.size());
    for (const PathPlan& path : plan.paths) {
        paths.emplace_back(timing, path, format, tuning);
    }
}

void Upmixer::Stages::gather(std::span<const float* const> input, std::size_t from,
                             std::size_t count) noexcept {
    for (AppPath* app : apps) {
        app->gather(input, from, count);
    }
    for (InputPath& path : paths) {
        path.gather(input.first(path.channels()), from, count);
        input = input.subspan(path.channels());
    }
    position += count;
}

void Upmixer::Stages::steer_hop() noexcept {
    for_each_path([](InputPath& path) { path.steer(); });
    position = 0;
    steered = true;
}

void Upmixer::Stages::render_hop() noexcept {
    bed.restart();
    for_each_path([this](InputPath& path) {
        path.render(bed);
        if (watching) {
            path.measure(field);
        }
    });
    chain.process(bed, output);
    field.frames += watching ? timing.hop : 0;
    steered = false;
}

Upmixer::Upmixer(const Format& format, const Parameters& parameters,
                 std::span<const Parameters> sources)
    : stages_(std::make_unique<Stages>(format, parameters, sources, Tuning{})) {}
Upmixer::Upmixer(const Format& format, const Parameters& parameters, const Tuning& tuning)
    : stages_(std::make_unique<Stages>(format, parameters, std::span<const Parameters>{}, tuning)) {
}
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

std::unique_ptr<AppPath> Upmixer::make_app_path(const Layout& input, const Parameters& source,
                                                std::size_t first_channel) const {
    Format format = stages_->built_format;
    format.padding = nullptr;  // That verdict is on other apps.
    return std::make_unique<AppPath>(
        stages_->timing, stages_->plan.choose_another(input, stages_->built_parameters, source),
        format, first_channel);
}

void Upmixer::add(AppPath& path) noexcept {
    InputPath& added = path.path();
    // It joins the hop that the others have begun.
    constexpr std::array<const float*, speaker_count> silence{};
    added.gather(std::span(silence).first(added.channels()), 0, stages_->position);
    added.watch(stages_->watching);
    if (stages_->shed) {
        added.shed();
    }
    stages_->apps.push_back(&path);
}

void Upmixer::remove(const AppPath& path) noexcept {
    std::erase(stages_->apps, &path);
}

void Upmixer::reset() noexcept {
    stages_->for_each_path([](InputPath& path) { path.reset(); });
    stages_->chain.reset();
    stages_->output.clear();
    stages_->position = 0;
    stages_->steered = false;
}

void Upmixer::shed() noexcept {
    stages_->shed = true;
    stages_->for_each_path([](InputPath& path) { path.shed(); });
}

std::size_t Upmixer::latency() const noexcept {
    return stages_->latency;
}

std::size_t Upmixer::filling_time() const noexcept {
    return latency() + stages_->chain.lag();
}

std::size_t Upmixer::tail() const noexcept {
    std::size_t longest = 0;
    stages_->for_each_path(
        [&](const InputPath& path) { longest = std::max(longest, path.tail()); });
    return latency() + longest + stages_->chain.tail();
}

float Upmixer::take_limiter_gain() noexcept {
    return stages_->chain.take_limiter_gain();
}

float Upmixer::ducking_db() const noexcept {
    float deepest = 0;
    stages_->for_each_path(
        [&](const InputPath& path) { deepest = std::max(deepest, path.ducking_db()); });
    return deepest;
}

void Upmixer::dump(Dump& dump) const {
    stages_->paths.front().dump(dump);
}

void Upmixer::watch(bool watching) noexcept {
    stages_->watching = watching;
    stages_->for_each_path([watching](InputPath& path) { path.watch(watching); });
}

SoundField Upmixer::take_sound_field() noexcept {
    return std::exchange(stages_->field, {});
}

bool Upmixer::upmixing() const noexcept {
    bool all_sleep = true;
    bool one_upmixes = false;
    stages_->for_each_path([&](const InputPath& path) {
        all_sleep = all_sleep && !path.awake();
        one_upmixes = one_upmixes || (path.awake() && path.upmixing());
    });
    return all_sleep ? std::ranges::any_of(stages_->paths, &InputPath::upmixing) : one_upmixes;
}

}  // namespace upmix
