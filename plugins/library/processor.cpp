#include "plugins/library/processor.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>
#include <utility>

#include "plugins/in_place.hpp"
#include "plugins/patch.hpp"

namespace upmix {
namespace {

/// No `text` gives the setting back to the preset.
LayeredSettings with_change(LayeredSettings settings, std::string_view key,
                            std::optional<std::string_view> text) {
    if (key == preset_key) {
        settings.set_preset(text.value_or(preset_setting().choices.front()));
    } else if (text) {
        settings.set(adjustable_named(key), *text);
    } else {
        settings.unset(adjustable_named(key));
    }
    return settings;
}

/// Whether a number glides depends on no other setting.
bool can_glide(const SoundSetting& row, double from, double to) noexcept {
    SoundSettings settings;
    row.set(settings, from);
    const Parameters before = settings.parameters;
    row.set(settings, to);
    return !needs_rebuild(before, settings.parameters);
}

}  // namespace

Processor::Processor(int sample_rate, const Layout& input, const Layout& output)
    : gate_(sound_settings().size(),
            [this](std::size_t row, double number) { apply_glide(row, number); }),
      settings_(output),
      numbers_(sound_settings().size()),
      input_(input.size(), Engine::max_frames),
      output_(output.size(), Engine::max_frames) {
    patch_ = load_patch(input, settings_.settings(), sample_rate, load_head);
    padding_ = patch_.format.padding;
    install(std::make_unique<Engine>(patch_, settings_.settings().parameters));
    publish_numbers();
}

// Files are read and engines are built outside the gate, so that glides go on meanwhile. The change
// is then made again on top of them.
void Processor::set(std::string_view key, std::optional<std::string_view> text) {
    const bool names_file = key != preset_key && adjustable_named(key).is_path;
    SoundSettings wanted = with_change(copy_of_settings(), key, text).settings();
    Patch patch =
        names_file ? load_patch(*patch_.format.input, wanted, patch_.format.sample_rate, load_head)
                   : patch_;
    patch.format.padding = padding_;
    std::unique_ptr<Engine> engine =
        names_file ? std::make_unique<Engine>(patch, wanted.parameters) : nullptr;

    std::unique_lock held(gate_);
    LayeredSettings changed = with_change(settings_, key, text);
    while (needs_rebuild(engine ? wanted.parameters : settings_.settings().parameters,
                         changed.settings().parameters)) {
        wanted = changed.settings();
        held.unlock();
        engine = std::make_unique<Engine>(patch, wanted.parameters);
        held.lock();
        changed = with_change(settings_, key, text);
    }
    if (engine) {
        engine->post(changed.settings().parameters);
        install(std::move(engine));
    } else {
        engines_.collect();
        engines_.post(changed.settings().parameters);
    }
    patch_ = std::move(patch);
    settings_ = std::move(changed);
    publish_numbers();
}

bool Processor::glide(const SoundSetting& row, double number) noexcept {
    const auto index = static_cast<std::size_t>(&row - sound_settings().data());
    if (!can_glide(row, numbers_[index], number)) {
        return false;
    }
    gate_.offer(index, number);
    return true;
}

const std::string& Processor::get(std::string_view key) {
    const std::lock_guard held(gate_);
    last_value_ = key == preset_key ? std::string(settings_.preset())
                                    : to_text(adjustable_named(key).get(settings_.settings()));
    return last_value_;
}

LayeredSettings Processor::copy_of_settings() {
    const std::lock_guard held(gate_);
    return settings_;
}

void Processor::install(std::unique_ptr<Engine> engine) {
    const std::size_t latency = engine->latency();
    const std::size_t tail = engine->tail();
    engines_.install(std::move(engine));
    latency_ = latency;
    tail_ = tail;
}

// It is dropped if a `set` has just turned its stage off, as if that had come after it.
void Processor::apply_glide(std::size_t row, double number) noexcept {
    if (settings_.glide(sound_settings()[row], number)) {
        numbers_[row] = number;
        engines_.post(settings_.settings().parameters);
    }
}

void Processor::publish_numbers() {
    for (std::size_t index = 0; index < numbers_.size(); ++index) {
        if (const SoundSetting& row = sound_settings()[index]; row.type == SettingType::number) {
            numbers_[index] = std::get<double>(row.get(settings_.settings()));
        }
    }
}

void Processor::process(const float* const* inputs, float* const* outputs,
                        std::size_t frames) noexcept {
    gate_.serve();
    process_in_place({{inputs, input_.channels()}, {outputs, output_.channels()}, frames}, input_,
                     [this](const Ports& part) { engines_.process(part); });
}

void Processor::process_interleaved(const float* input, float* output,
                                    std::size_t frames) noexcept {
    gate_.serve();
    std::array<const float*, speaker_count> inputs{};
    std::array<float*, speaker_count> outputs{};
    for (std::size_t channel = 0; channel < input_.channels(); ++channel) {
        inputs[channel] = input_[channel].data();
    }
    for (std::size_t channel = 0; channel < output_.channels(); ++channel) {
        outputs[channel] = output_[channel].data();
    }
    for (std::size_t done = 0; done < frames; done += input_.frames()) {
        const std::size_t count = std::min(input_.frames(), frames - done);
        for (std::size_t n = 0; n < count; ++n) {
            for (std::size_t channel = 0; channel < input_.channels(); ++channel) {
                input_[channel][n] = *input++;
            }
        }
        engines_.process({std::span(inputs).first(input_.channels()),
                          std::span(outputs).first(output_.channels()), count});
        for (std::size_t n = 0; n < count; ++n) {
            for (std::size_t channel = 0; channel < output_.channels(); ++channel) {
                *output++ = outputs[channel][n];
            }
        }
    }
}

}  // namespace upmix
