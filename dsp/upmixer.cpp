#include "dsp/upmixer.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/units.hpp"
#include "dsp/dynamics/leveller.hpp"
#include "dsp/equaliser/equaliser.hpp"
#include "dsp/input_path.hpp"
#include "dsp/optional_stage.hpp"
#include "dsp/plan.hpp"
#include "dsp/speakers/bass_manager.hpp"
#include "dsp/speakers/keep_alive.hpp"
#include "dsp/speakers/limiter.hpp"
#include "dsp/speakers/speaker_trims.hpp"
#include "dsp/timing.hpp"

namespace upmix {
namespace {

/// A crossover is 100 dB down after this many cycles of its frequency.
constexpr float crossover_tail_cycles = 4;
/// About how many of the voice model's frames a hop of `Latency::high` holds.
constexpr std::size_t previews_per_hop = 4;

EqDesign only_latency_of(const EqDesign& design) {
    EqDesign::Channel delay;
    delay.delay_frames = static_cast<double>(design.latency);
    return {std::vector(design.channels.size(), delay)};
}

}  // namespace

std::vector<const Layout*> Format::inputs() const {
    std::vector<const Layout*> all = side_inputs;
    all.insert(all.begin(), input);
    return all;
}

std::size_t Format::input_channels() const noexcept {
    std::size_t channels = input->size();
    for (const Layout* side : side_inputs) {
        channels += side->size();
    }
    return channels;
}

class Upmixer::Engine {
public:
    Engine(const Format& format, const Parameters& parameters, const Tuning& tuning);

    void process(std::span<const float* const> input, std::span<float* const> output,
                 std::size_t frames) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

    [[nodiscard]] std::size_t latency() const noexcept {
        return timing_.latency() + (format_.equaliser ? format_.equaliser->latency : 0);
    }
    [[nodiscard]] std::size_t tail() const noexcept;
    [[nodiscard]] float take_limiter_gain() noexcept { return limiter_.take_lowest_gain(); }
    void watch(bool watching) noexcept;
    [[nodiscard]] SoundField take_sound_field() noexcept { return std::exchange(field_, {}); }
    [[nodiscard]] bool upmixing() const noexcept;
    [[nodiscard]] bool padded() const noexcept { return paths_[last_surround_].padded(); }
    void assume_padded(bool padded) noexcept;

private:
    void gather(std::span<const float* const> input, std::size_t from, std::size_t count) noexcept;
    void preview_hop() noexcept;
    void steer_hop() noexcept;
    void render_hop() noexcept;

    Format format_;
    Parameters wanted_;
    Parameters settings_;  // `wanted_`, with its conflicts resolved
    Timing timing_;

    Block mix_;
    Samples effects_;  // the input's LFE channel, kept apart until the upmix's bass is filtered
    Block output_;
    std::size_t position_ = 0;  // in the hop that the paths gather; `output_` is a pause behind
    std::size_t previews_ = 0;  // of that hop
    bool steered_ = false;      // a hop waits to be rendered
    bool watching_ = false;
    SoundField field_;

    std::vector<InputPath> paths_;   // in the order of the input's channels
    std::size_t last_surround_ = 0;  // the path of more than two channels that was awake last
    std::optional<BassManager> bass_;
    std::optional<Leveller> leveller_;
    std::optional<Equaliser> equaliser_;
    SpeakerTrims trims_;
    std::optional<KeepAlive> keep_alive_;
    Limiter limiter_;
};

Upmixer::Engine::Engine(const Format& format, const Parameters& parameters, const Tuning& tuning)
    : format_(format),
      wanted_(parameters),
      settings_(Plan::choose(*format.input, *format.output, parameters).parameters),
      timing_(Timing::choose(format.sample_rate, settings_.latency)),
      mix_(format.output->size(), timing_.hop),
      effects_(timing_.hop),
      output_(format.output->size(), timing_.hop),
      trims_(timing_, *format.output, settings_, format.simd),
      limiter_(timing_, format.output->size(), settings_.output.ceiling_db, format.simd) {
    paths_.reserve(1 + format.side_inputs.size());
    for (const Layout* input : format.inputs()) {
        paths_.emplace_back(timing_, *input, format, parameters, tuning);
    }
    if (format.output->has(Speaker::lfe)) {
        bass_.emplace(timing_, *format.output, settings_, format.simd);
    }
    if (settings_.dynamics.range_db > 0) {
        leveller_.emplace(timing_, *format.output, settings_.dynamics.range_db, format.simd);
    }
    if (format.equaliser) {
        equaliser_.emplace(
            timing_, settings_.bypass ? only_latency_of(*format.equaliser) : *format.equaliser,
            format.simd);
    }
    if (settings_.output.keep_alive) {
        keep_alive_.emplace(timing_, format.simd);
    }
}

void Upmixer::Engine::process(std::span<const float* const> input, std::span<float* const> output,
                              std::size_t frames) noexcept {
    for (std::size_t done = 0; done < frames;) {
        const std::size_t next_step = position_ < timing_.pause ? timing_.pause : timing_.hop;
        const std::size_t count = std::min(frames - done, next_step - position_);
        const std::size_t given = (position_ + timing_.hop - timing_.pause) % timing_.hop;
        gather(input, done, count);
        for (std::size_t channel = 0; channel < output.size(); ++channel) {
            std::copy_n(&output_[channel][given], count, output[channel] + done);
        }
        done += count;
        position_ += count;
        if (position_ == timing_.hop) {
            steer_hop();
            position_ = previews_ = 0;
        }
        if (position_ == timing_.pause && steered_) {
            render_hop();
        }
    }
    if (settings_.latency == Latency::high) {
        preview_hop();
    }
}

void Upmixer::Engine::gather(std::span<const float* const> input, std::size_t from,
                             std::size_t count) noexcept {
    auto source = input.begin();
    for (InputPath& path : paths_) {
        Block& hop = path.input();
        for (std::size_t channel = 0; channel < hop.channels(); ++channel) {
            std::copy_n(*source++ + from, count, &hop[channel][position_]);
        }
    }
}

// Or one short callback would have to judge all the voice in a long hop, and steer it too.
void Upmixer::Engine::preview_hop() noexcept {
    const std::size_t due = previews_per_hop * position_ / timing_.hop;
    if (due > previews_) {
        const FlushDenormals flush_denormals;
        for (InputPath& path : paths_) {
            path.preview(position_);
        }
        previews_ = due;
    }
}

void Upmixer::Engine::steer_hop() noexcept {
    const FlushDenormals flush_denormals;
    for (std::size_t i = 0; i < paths_.size(); ++i) {
        paths_[i].steer();
        if (paths_[i].awake() && paths_[i].input().channels() > 2) {
            last_surround_ = i;
        }
    }
    steered_ = true;
}

void Upmixer::Engine::render_hop() noexcept {
    const FlushDenormals flush_denormals;
    steered_ = false;
    mix_.clear();
    clear(effects_);
    for (InputPath& path : paths_) {
        path.render(mix_, effects_);
    }
    if (watching_) {
        for (const InputPath& path : paths_) {
            path.measure(field_);
        }
        field_.frames += timing_.hop;
    }
    if (bass_) {
        bass_->process(mix_, effects_);
    }
    if (leveller_) {
        leveller_->process(mix_);
    }
    if (equaliser_) {
        equaliser_->process(mix_);
    }
    trims_.process(mix_);
    if (keep_alive_) {
        keep_alive_->process(mix_);
    }
    limiter_.process(mix_, output_);
}

void Upmixer::Engine::set_parameters(const Parameters& parameters) noexcept {
    wanted_ = glided_towards(wanted_, parameters);
    settings_ = Plan::choose(*format_.input, *format_.output, wanted_).parameters;
    for (InputPath& path : paths_) {
        path.set_parameters(wanted_);
    }
    if (bass_) {
        bass_->set_parameters(settings_.bass);
    }
    if (leveller_) {
        leveller_->set_range(settings_.dynamics.range_db);
    }
    trims_.set_parameters(settings_);
}

void Upmixer::Engine::assume_padded(bool padded) noexcept {
    for (InputPath& path : paths_) {
        path.assume_padded(padded);
    }
}

void Upmixer::Engine::watch(bool watching) noexcept {
    watching_ = watching;
    for (InputPath& path : paths_) {
        path.seek_voice(watching && wanted_.voice.detect);
    }
}

void Upmixer::Engine::reset() noexcept {
    for (InputPath& path : paths_) {
        path.reset();
    }
    reset_if_on(bass_, leveller_, equaliser_, keep_alive_);
    trims_.reset();
    limiter_.reset();
    output_.clear();
    position_ = previews_ = 0;
    steered_ = false;
}

std::size_t Upmixer::Engine::tail() const noexcept {
    const float farthest_m =
        std::ranges::max(settings_.speakers, {}, &SpeakerParameters::distance_m).distance_m;
    const float crossover_ms =
        bass_ ? 1000 * crossover_tail_cycles / settings_.bass.crossover_hz : 0;
    return latency() + std::ranges::max_element(paths_, {}, &InputPath::tail)->tail() +
           timing_.frames(crossover_ms + farthest_m / sound_m_per_ms) +
           (format_.equaliser ? format_.equaliser->tail : 0);
}

bool Upmixer::Engine::upmixing() const noexcept {
    if (std::ranges::none_of(paths_, &InputPath::awake)) {
        return std::ranges::any_of(paths_, &InputPath::upmixing);
    }
    return std::ranges::any_of(
        paths_, [](const InputPath& path) { return path.awake() && path.upmixing(); });
}

Upmixer::Upmixer(const Format& format, const Parameters& parameters)
    : Upmixer(format, parameters, Tuning{}) {}
Upmixer::Upmixer(const Format& format, const Parameters& parameters, const Tuning& tuning)
    : engine_(std::make_unique<Engine>(format, parameters, tuning)) {}
Upmixer::Upmixer(Upmixer&&) noexcept = default;
Upmixer& Upmixer::operator=(Upmixer&&) noexcept = default;
Upmixer::~Upmixer() = default;

void Upmixer::process(std::span<const float* const> input, std::span<float* const> output,
                      std::size_t frames) noexcept {
    engine_->process(input, output, frames);
}

void Upmixer::set_parameters(const Parameters& parameters) noexcept {
    engine_->set_parameters(parameters);
}

void Upmixer::reset() noexcept {
    engine_->reset();
}

std::size_t Upmixer::latency() const noexcept {
    return engine_->latency();
}

float Upmixer::take_limiter_gain() noexcept {
    return engine_->take_limiter_gain();
}

void Upmixer::watch(bool watching) noexcept {
    engine_->watch(watching);
}

SoundField Upmixer::take_sound_field() noexcept {
    return engine_->take_sound_field();
}

bool Upmixer::upmixing() const noexcept {
    return engine_->upmixing();
}

std::size_t Upmixer::tail() const noexcept {
    return engine_->tail();
}

bool Upmixer::padded() const noexcept {
    return engine_->padded();
}

void Upmixer::assume_padded(bool padded) noexcept {
    engine_->assume_padded(padded);
}

}  // namespace upmix
