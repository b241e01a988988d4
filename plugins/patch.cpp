#include "plugins/patch.hpp"

#include <numeric>
#include <utility>

#include "base/input_error.hpp"
#include "dsp/timing.hpp"
#include "engine/equaliser/loader.hpp"

namespace upmix {

Patch load_patch(const Layout& input, const SoundSettings& settings, int sample_rate,
                 HeadSource head_from) {
    Format format;
    // This refuses the rates that only a file can be resampled from.
    format.sample_rate = Timing::choose(sample_rate, settings.parameters.latency).sample_rate;
    format.input = &input;
    format.padding = std::make_shared<PaddingVerdict>();
    format.output = settings.output_layout;
    if (format.output->binaural) {
        Head head = head_from(settings.headphones_file, sample_rate);
        format.hrirs = std::move(head.hrirs);
        format.binaural_cache = std::move(head.filters);
    }
    const auto curves = EqualiserLoader().load(settings.equalisers, *format.output, sample_rate);
    if (!curves.problem.empty()) {
        throw InputError(InputError::Kind::file, curves.problem);
    }
    format.equaliser = curves.design;

    std::vector<std::size_t> ports(format.output->size());
    std::iota(ports.begin(), ports.end(), 0);
    return {std::move(format), std::move(ports)};
}

}  // namespace upmix
