#include "engine/offline.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>
#include <vector>

#include "base/input_error.hpp"
#include "dsp/core/units.hpp"
#include "dsp/stretch/resampler.hpp"
#include "dsp/stretch/tempo_and_pitch.hpp"
#include "dsp/timing.hpp"
#include "engine/equaliser/loader.hpp"
#include "engine/hrtf/load.hpp"

namespace upmix {
namespace {

/// Takes an upmixer's latency off the front of its output, and pushes its end out with silence.
class AlignedUpmix final : public AudioSource {
public:
    AlignedUpmix(AudioSource& source, const Format& format, const Parameters& parameters)
        : source_(source),
          channels_(format.output->size()),
          upmixer_(format, parameters),
          to_skip_(upmixer_.latency()),
          to_flush_(upmixer_.latency()) {}

    [[nodiscard]] std::size_t channels() const noexcept override { return channels_; }

    [[nodiscard]] std::size_t read(Block& out) override {
        if (input_.frames() != out.frames()) {
            input_ = Block(source_.channels(), out.frames());
        }
        while (const std::size_t frames = next_input()) {
            const std::size_t skipped = std::min(frames, to_skip_);
            to_skip_ -= skipped;
            process(0, skipped, out);
            if (skipped < frames) {
                process(skipped, frames - skipped, out);
                return frames - skipped;
            }
        }
        return 0;
    }

private:
    std::size_t next_input() {
        if (const std::size_t frames = source_.read(input_)) {
            return frames;
        }
        input_.clear();
        const std::size_t frames = std::min(input_.frames(), to_flush_);
        to_flush_ -= frames;
        return frames;
    }

    // From `first` in the input to the start of `out`.
    void process(std::size_t first, std::size_t frames, Block& out) noexcept {
        std::array<const float*, speaker_count> from{};
        std::array<float*, speaker_count> to{};
        for (std::size_t channel = 0; channel < input_.channels(); ++channel) {
            from[channel] = input_[channel].data() + first;
        }
        for (std::size_t channel = 0; channel < channels_; ++channel) {
            to[channel] = out[channel].data();
        }
        upmixer_.process(std::span(from).first(input_.channels()), std::span(to).first(channels_),
                         frames);
    }

    AudioSource& source_;
    std::size_t channels_;
    Upmixer upmixer_;
    Block input_{0, 0};
    std::size_t to_skip_;
    std::size_t to_flush_;
};

class OversampledUpmix final : public AudioSource {
public:
    OversampledUpmix(AudioSource& source, double factor, const Format& format,
                     const Parameters& parameters)
        : raised_(source, factor),
          upmix_(raised_, format, parameters),
          lowered_(upmix_, 1 / factor),
          ceiling_(db_to_gain(parameters.output.ceiling_db)) {}

    [[nodiscard]] std::size_t channels() const noexcept override { return lowered_.channels(); }

    [[nodiscard]] std::size_t read(Block& out) override {
        const std::size_t frames = lowered_.read(out);
        // The resampler's filter can overshoot what the limiter held.
        for (std::size_t channel = 0; channel < out.channels(); ++channel) {
            for (float& sample : out[channel].first(frames)) {
                sample = std::clamp(sample, -ceiling_, ceiling_);
            }
        }
        return frames;
    }

private:
    Resampler raised_;
    AlignedUpmix upmix_;
    Resampler lowered_;
    float ceiling_;
};

/// Stages that each pull from the one before.
class SourceChain final : public AudioSource {
public:
    explicit SourceChain(AudioSource& first) : last_(&first) {}

    template <typename Stage, typename... Arguments>
    void append(const Arguments&... arguments) {
        last_ = stages_.emplace_back(std::make_unique<Stage>(*last_, arguments...)).get();
    }

    [[nodiscard]] std::size_t channels() const noexcept override { return last_->channels(); }
    [[nodiscard]] std::size_t read(Block& out) override { return last_->read(out); }

private:
    AudioSource* last_;
    std::vector<std::unique_ptr<AudioSource>> stages_;
};

}  // namespace

OfflineEngine::OfflineEngine(SoundSettings settings, double tempo, double pitch_semitones)
    : settings_(std::move(settings)), tempo_(tempo), pitch_semitones_(pitch_semitones) {
    if (settings_.output_layout == nullptr) {
        settings_.output_layout = &layout_named("5.1");
    }
    equaliser_files_.insert(settings_.equalisers.speakers.begin(),
                            settings_.equalisers.speakers.end());
}

void OfflineEngine::prepare(int sample_rate) {
    static_cast<void>(format_at(sample_rate));
}

Format OfflineEngine::format_at(int sample_rate) {
    // A rate that is too low for an `Upmixer` is raised to a multiple of itself.
    const int rate = sample_rate * ((min_sample_rate + sample_rate - 1) / sample_rate);
    const std::scoped_lock lock(mutex_);
    if (const auto known = formats_.find(rate); known != formats_.end()) {
        return known->second;
    }
    Format format;
    format.sample_rate = rate;
    format.output = &output();
    if (output().binaural) {
        format.hrirs = load_hrirs(settings_.headphones_file, rate);
    }
    const auto curves = EqualiserLoader().load(settings_.equalisers, output(), rate);
    if (!curves.problem.empty()) {
        throw InputError(InputError::Kind::file, curves.problem);
    }
    equaliser_files_.insert(curves.sources.begin(), curves.sources.end());
    format.equaliser = curves.design;
    if (formats_.empty()) {
        warnings_ = curves.warnings;
    }
    return formats_[rate] = format;
}

std::vector<std::string> OfflineEngine::take_warnings() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(warnings_, {});
}

std::vector<FileInUse> OfflineEngine::files_in_use() {
    const std::string& head = settings_.headphones_file;
    std::vector<FileInUse> files{{head.empty() ? default_hrir_path() : head, "the head"}};
    const std::scoped_lock lock(mutex_);
    for (const std::string& path : equaliser_files_) {
        files.push_back({path, "an equaliser's file"});
    }
    return files;
}

std::unique_ptr<AudioSource> OfflineEngine::process(AudioSource& source, const Layout& input,
                                                    int input_rate, int output_rate) {
    Format format = format_at(output_rate);
    format.input = &input;
    if (const std::string missing =
            format.hrirs ? missing_direction(*format.hrirs, settings_.headphones_file, input,
                                             settings_.parameters)
                         : "";
        !missing.empty()) {
        throw std::runtime_error(missing);
    }
    auto chain = std::make_unique<SourceChain>(source);
    if (input_rate != output_rate) {
        chain->append<Resampler>(static_cast<double>(output_rate) / input_rate);
    }
    if (tempo_ != 1 || pitch_semitones_ != 0) {
        chain->append<TempoAndPitch>(output_rate, tempo_, pitch_semitones_);
    }
    if (format.sample_rate == output_rate) {
        chain->append<AlignedUpmix>(format, settings_.parameters);
    } else {
        chain->append<OversampledUpmix>(format.sample_rate / output_rate, format,
                                        settings_.parameters);
    }
    return chain;
}

}  // namespace upmix
