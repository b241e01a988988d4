#include "dsp/upmixer.hpp"

#include <algorithm>
#include <optional>
#include <stdexcept>

#include "dsp/core/flush_denormals.hpp"
#include "dsp/core/levels.hpp"
#include "dsp/core/ramp.hpp"
#include "dsp/headphones/binaural_renderer.hpp"
#include "dsp/native/native_path.hpp"
#include "dsp/native/padding_detector.hpp"
#include "dsp/plan.hpp"
#include "dsp/speakers/bass_manager.hpp"
#include "dsp/speakers/keep_alive.hpp"
#include "dsp/speakers/limiter.hpp"
#include "dsp/speakers/speaker_trims.hpp"
#include "dsp/timing.hpp"
#include "dsp/upmix_path.hpp"

namespace upmix {

class Upmixer::Engine {
public:
    Engine(const Format& format, const Parameters& parameters);

    void process(std::span<const float* const> input, std::span<float* const> output,
                 std::size_t frames) noexcept;
    void set_parameters(const Parameters& parameters) noexcept;
    void reset() noexcept;

    [[nodiscard]] std::size_t latency() const noexcept { return timing_.latency(); }
    [[nodiscard]] float take_limiter_gain() noexcept { return limiter_.take_lowest_gain(); }
    [[nodiscard]] bool upmixing() const noexcept { return upmix_share_.to > 0; }

private:
    void steer_hop() noexcept;
    void render_hop() noexcept;
    void weigh_paths() noexcept;
    std::span<const float> join_native() noexcept;
    [[nodiscard]] Glide first_upmix_share() const noexcept {
        return Glide::steady(upmix_ && !padding_ ? 1 : 0);
    }

    Format format_;
    Parameters wanted_;
    Plan plan_;
    Timing timing_;

    Block input_;
    Block native_speakers_;
    Block speakers_;
    Block ears_;
    Block output_;
    std::size_t position_ = 0;  // in the hop that `input_` gathers; `output_` is a pause behind
    bool steered_ = false;      // a hop waits to be rendered
    Glide upmix_share_{};

    // A stage that is off does not exist.
    std::optional<PaddingDetector> padding_;
    std::optional<NativePath> native_;
    std::optional<UpmixPath> upmix_;
    std::optional<BassManager> bass_;
    std::optional<BinauralRenderer> headphones_;
    SpeakerTrims trims_;
    std::optional<KeepAlive> keep_alive_;
    Limiter limiter_;
};

Upmixer::Engine::Engine(const Format& format, const Parameters& parameters)
    : format_(format),
      wanted_(parameters),
      plan_(Plan::choose(*format.input, *format.output, parameters)),
      timing_(Timing::choose(format.sample_rate, parameters.latency)),
      input_(format.input->size(), timing_.hop),
      native_speakers_(plan_.speakers->size(), timing_.hop),
      speakers_(plan_.speakers->size(), timing_.hop),
      ears_(2, timing_.hop),
      output_(format.output->size(), timing_.hop),
      trims_(timing_, *format.output, plan_.parameters, format.simd),
      limiter_(timing_, format.output->size(), plan_.parameters.output.ceiling_db, format.simd) {
    const Parameters& settings = plan_.parameters;
    const Layout& speakers = *plan_.speakers;
    if (plan_.native && settings.upmix_input == UpmixInput::when_padded) {
        padding_.emplace(timing_, format.simd);
    }
    if (plan_.native) {
        native_.emplace(timing_, *format.input, speakers, settings, format.simd);
    }
    if (plan_.upmix) {
        upmix_.emplace(timing_, speakers, settings, format.simd);
    }
    if (speakers.has(Speaker::lfe)) {
        bass_.emplace(timing_, speakers, settings.bass, format.simd);
    }
    if (plan_.binaural) {
        if (!format.hrirs) {
            throw std::invalid_argument("headphones need head-related impulse responses");
        }
        headphones_.emplace(timing_, speakers, *format.hrirs, format.simd);
    }
    if (settings.output.keep_alive) {
        keep_alive_.emplace(timing_, format.simd);
    }
    upmix_share_ = first_upmix_share();
}

void Upmixer::Engine::process(std::span<const float* const> input, std::span<float* const> output,
                              std::size_t frames) noexcept {
    for (std::size_t done = 0; done < frames;) {
        const std::size_t next_step = position_ < timing_.pause ? timing_.pause : timing_.hop;
        const std::size_t count = std::min(frames - done, next_step - position_);
        const std::size_t given = (position_ + timing_.hop - timing_.pause) % timing_.hop;
        for (std::size_t channel = 0; channel < input.size(); ++channel) {
            std::copy_n(input[channel] + done, count, &input_[channel][position_]);
        }
        for (std::size_t channel = 0; channel < output.size(); ++channel) {
            std::copy_n(&output_[channel][given], count, output[channel] + done);
        }
        done += count;
        position_ += count;
        if (position_ == timing_.hop) {
            steer_hop();
            position_ = 0;
        }
        if (position_ == timing_.pause && steered_) {
            render_hop();
        }
    }
}

void Upmixer::Engine::steer_hop() noexcept {
    const FlushDenormals flush_denormals;
    sanitise(input_, format_.simd);
    if (padding_) {
        weigh_paths();
    }
    if (native_) {
        native_->process(input_, native_speakers_);
    }
    if (upmix_share_ != Glide::steady(0)) {
        upmix_->steer(input_);
    }
    steered_ = true;
}

void Upmixer::Engine::render_hop() noexcept {
    const FlushDenormals flush_denormals;
    steered_ = false;
    if (upmix_share_ != Glide::steady(0)) {
        upmix_->render(speakers_);
    }
    const std::span<const float> effects = native_ ? join_native() : std::span<const float>();
    if (bass_) {
        bass_->process(speakers_, effects);
    }
    if (headphones_) {
        headphones_->process(speakers_, ears_);
    }
    Block& channels = headphones_ ? ears_ : speakers_;
    trims_.process(channels);
    if (keep_alive_) {
        keep_alive_->process(channels);
    }
    limiter_.process(channels, output_);
}

void Upmixer::Engine::weigh_paths() noexcept {
    upmix_share_ = padding_->process(input_);
    if (upmix_share_.from == 0 && upmix_share_.to > 0) {
        upmix_->reset();  // it slept, and still holds the audio from before
    }
}

// Returns the native LFE channel, which stays apart until the upmix's bass has been filtered.
std::span<const float> Upmixer::Engine::join_native() noexcept {
    const Glide native_share =
        padding_ ? Glide{1 - upmix_share_.from, 1 - upmix_share_.to} : Glide::steady(1);
    std::span<const float> effects;
    for (std::size_t channel = 0; channel < speakers_.channels(); ++channel) {
        scale(speakers_[channel], upmix_share_, format_.simd);
        if (plan_.speakers->channels[channel].speaker == Speaker::lfe) {
            effects = native_speakers_[channel];
        } else {
            add_scaled(speakers_[channel], native_speakers_[channel], native_share, format_.simd);
        }
    }
    return effects;
}

void Upmixer::Engine::set_parameters(const Parameters& parameters) noexcept {
    wanted_ = glided_towards(wanted_, parameters);
    plan_ = Plan::choose(*format_.input, *format_.output, wanted_);
    if (native_) {
        native_->set_parameters(plan_.parameters);
    }
    if (upmix_) {
        upmix_->set_parameters(plan_.parameters);
    }
    if (bass_) {
        bass_->set_parameters(plan_.parameters.bass);
    }
    trims_.set_parameters(plan_.parameters);
}

void Upmixer::Engine::reset() noexcept {
    const auto reset_if_on = [](auto&... stages) { ((stages ? stages->reset() : void()), ...); };
    reset_if_on(padding_, native_, upmix_, bass_, headphones_, keep_alive_);
    trims_.reset();
    limiter_.reset();
    output_.clear();
    position_ = 0;
    steered_ = false;
    upmix_share_ = first_upmix_share();
}

Upmixer::Upmixer(const Format& format, const Parameters& parameters)
    : engine_(std::make_unique<Engine>(format, parameters)) {}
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

bool Upmixer::upmixing() const noexcept {
    return engine_->upmixing();
}

}  // namespace upmix
