#include "cli/render.hpp"

#include <algorithm>
#include <sndfile.hh>
#include <stdexcept>
#include <vector>

#include "cli/exit_status.hpp"
#include "dsp/core/samples.hpp"
#include "dsp/upmixer.hpp"

namespace upmix::cli {

int render(const RenderOptions& options) {
    constexpr std::size_t block = 4096;
    SndfileHandle reader(options.input);
    if (reader.error() != 0 || reader.channels() != 2) {
        throw std::runtime_error(options.input + ": not a stereo audio file");
    }
    Format format;
    format.sample_rate = reader.samplerate();
    Upmixer upmixer(format, {});
    const std::size_t channels = format.output->size();
    SndfileHandle writer(options.output, SFM_WRITE, SF_FORMAT_WAVEX | SF_FORMAT_FLOAT,
                         static_cast<int>(channels), format.sample_rate);
    if (writer.error() != 0) {
        throw std::runtime_error(options.output + ": " + writer.strError());
    }
    Block in(2, block);
    Block out(channels, block);
    const std::vector<const float*> inputs{in[0].data(), in[1].data()};
    std::vector<float*> outputs;
    for (std::size_t channel = 0; channel < channels; ++channel) {
        outputs.push_back(out[channel].data());
    }
    std::vector<float> frames(block * std::max<std::size_t>(channels, 2));
    std::size_t to_skip = upmixer.latency();
    std::size_t to_flush = upmixer.latency();
    while (true) {
        auto count = static_cast<std::size_t>(reader.readf(frames.data(), block));
        in.clear();
        for (std::size_t n = 0; n < 2 * count; ++n) {
            in[n % 2][n / 2] = frames[n];
        }
        if (count == 0) {
            count = std::min(block, to_flush);
            to_flush -= count;
        }
        if (count == 0) {
            return exit_done;
        }
        upmixer.process(inputs, outputs, count);
        const std::size_t skipped = std::min(count, to_skip);
        to_skip -= skipped;
        for (std::size_t n = skipped; n < count; ++n) {
            for (std::size_t channel = 0; channel < channels; ++channel) {
                frames[(n - skipped) * channels + channel] = out[channel][n];
            }
        }
        writer.writef(frames.data(), static_cast<sf_count_t>(count - skipped));
    }
}

}  // namespace upmix::cli
