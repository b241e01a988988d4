#include "tests/support/render.hpp"

#include <algorithm>

namespace upmix::test {

Format format_of(std::string_view input, std::string_view output, int rate) {
    Format format;
    format.sample_rate = rate;
    format.input = &layout_named(input);
    format.output = &layout_named(output);
    return format;
}

Audio feed(Upmixer& upmixer, const Audio& input, std::size_t output_channels, std::size_t block) {
    const std::size_t length = input.front().size();
    Audio output(output_channels, Signal(length));
    std::vector<const float*> sources(input.size());
    std::vector<float*> targets(output.size());
    for (std::size_t at = 0; at < length; at += block) {
        std::ranges::transform(input, sources.begin(), [at](const Signal& s) { return &s[at]; });
        std::ranges::transform(output, targets.begin(), [at](Signal& s) { return &s[at]; });
        upmixer.process(sources, targets, std::min(block, length - at));
    }
    return output;
}

Audio render(Audio input, const Parameters& parameters, const Format& format) {
    Upmixer upmixer(format, parameters);
    for (Signal& channel : input) {
        channel.resize(channel.size() + upmixer.latency());
    }
    Audio output = feed(upmixer, input, format.output->size());
    for (Signal& channel : output) {
        channel.erase(channel.begin(),
                      channel.begin() + static_cast<std::ptrdiff_t>(upmixer.latency()));
    }
    return output;
}

}  // namespace upmix::test
