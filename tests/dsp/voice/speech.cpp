#include "tests/dsp/voice/speech.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <numbers>
#include <stdexcept>

#include "tests/dsp/voice/voice_data_folder.hpp"

namespace upmix::test {
namespace {

/// By a Lanczos kernel.
Signal speech_at_rate(const Signal& speech, int rate) {
    constexpr double lobes = 4;
    const double step = static_cast<double>(recorded_speech_rate) / rate;
    const double stretch = std::max(step, 1.0);
    const auto sinc = [](double x) {
        return x == 0 ? 1 : std::sin(std::numbers::pi * x) / (std::numbers::pi * x);
    };
    Signal out(static_cast<std::size_t>(static_cast<double>(speech.size()) / step));
    for (std::size_t n = 0; n < out.size(); ++n) {
        const double at = static_cast<double>(n) * step;
        const auto first = static_cast<std::size_t>(std::max(std::ceil(at - lobes * stretch), 0.0));
        const auto last = static_cast<std::size_t>(at + lobes * stretch);
        for (std::size_t tap = first; tap <= last && tap < speech.size(); ++tap) {
            const double x = (static_cast<double>(tap) - at) / stretch;
            out[n] += static_cast<float>(speech[tap] * sinc(x) * sinc(x / lobes));
        }
    }
    return out;
}

}  // namespace

std::vector<std::uint8_t> voice_data(const std::string& name) {
    const std::string path = UPMIX_VOICE_DATA_FOLDER "/" + name;
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw std::runtime_error("cannot read " + path);
    }
    return {std::istreambuf_iterator<char>(file), {}};
}

Signal recorded_speech(int rate) {
    const std::vector<std::uint8_t> bytes = voice_data("speech.s16");
    Signal speech(bytes.size() / 2);
    for (std::size_t n = 0; n < speech.size(); ++n) {
        speech[n] = static_cast<std::int16_t>(bytes[2 * n] | bytes[2 * n + 1] << 8);
    }
    return with_rms(rate == recorded_speech_rate ? speech : speech_at_rate(speech, rate));
}

}  // namespace upmix::test
