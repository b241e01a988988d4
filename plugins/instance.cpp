#include "plugins/instance.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <stdexcept>

#include "base/input_error.hpp"
#include "base/text.hpp"
#include "plugins/in_place.hpp"
#include "plugins/patch.hpp"
#include "plugins/shared_head.hpp"

namespace upmix {
namespace {

/// For settings that no control can carry: `KEY=VALUE;KEY=VALUE`.
constexpr const char* settings_variable = "UPMIX_PLUGIN_SETTINGS";

LayeredSettings settings_from_environment(const Layout& output) {
    LayeredSettings settings(output);
    const char* text = std::getenv(settings_variable);
    for (std::string_view rest = text != nullptr ? text : ""; !rest.empty();) {
        const std::string_view assignment = rest.substr(0, rest.find(';'));
        rest.remove_prefix(std::min(assignment.size() + 1, rest.size()));
        try {
            if (!trim(assignment).empty()) {
                settings.assign(assignment);
            }
        } catch (const InputError& error) {
            throw InputError(error.kind(), std::string(settings_variable) + ": " + error.what());
        }
    }
    return settings;
}

int whole_rate(double sample_rate) noexcept {
    const bool fits = sample_rate > 0 && sample_rate < std::numeric_limits<int>::max();
    return fits ? static_cast<int>(std::lround(sample_rate)) : 0;
}

}  // namespace

std::unique_ptr<PluginInstance> PluginInstance::make(const Variant& variant, double sample_rate) {
    try {
        return std::make_unique<PluginInstance>(variant, settings_from_environment(*variant.output),
                                                whole_rate(sample_rate));
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%.*s: %s\n", static_cast<int>(variant.label.size()),
                     variant.label.data(), error.what());
        return nullptr;
    }
}

PluginInstance::PluginInstance(const Variant& variant, const LayeredSettings& fixed,
                               int sample_rate)
    : variant_(&variant),
      ports_(variant.port_count()),
      panel_(variant.controls, fixed),
      engines_(load_patch(*variant.input, fixed.settings(), sample_rate, shared_head),
               panel_.structures()),
      input_copies_(variant.input->size(), Engine::max_frames) {}

void PluginInstance::connect(std::size_t port, float* data) noexcept {
    if (port < ports_.size()) {
        ports_[port] = data;
    }
}

void PluginInstance::run(std::size_t frames) noexcept {
    const std::span<float* const> ports(ports_);
    if (panel_.read(ports.subspan(variant_->first_control_port()))) {
        engines_.aim(panel_.parameters());
    }
    const Ports audio{ports.first(variant_->input->size()),
                      ports.subspan(variant_->first_output_port(), variant_->output->size()),
                      frames};
    process_in_place(audio, input_copies_, [this](const Ports& part) { engines_.process(part); });
    if (float* latency = ports[variant_->latency_port()]) {
        *latency = static_cast<float>(engines_.latency());
    }
}

}  // namespace upmix
