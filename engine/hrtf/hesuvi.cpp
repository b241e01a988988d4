#include <fmt/format.h>
#include <sndfile.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <vector>

#include "engine/hrtf/formats.hpp"

namespace upmix {
namespace {

struct HesuviSpeaker {
    float azimuth_deg;
    std::size_t left_channel;
    std::size_t right_channel;
};

// The file's second half mirrors its first, so there the right ear comes first.
constexpr std::array<HesuviSpeaker, 7> hesuvi_speakers{{
    {30, 0, 1},
    {90, 2, 3},
    {145, 4, 5},
    {0, 6, 13},
    {-30, 8, 7},
    {-90, 10, 9},
    {-145, 12, 11},
}};
constexpr std::size_t hesuvi_channels = 2 * hesuvi_speakers.size();
// The file of a symmetric head leaves the second half out.
constexpr std::size_t symmetric_channels = hesuvi_channels / 2;

}  // namespace

HrirSet read_hesuvi(const std::string& path) {
    SF_INFO info{};
    const std::unique_ptr<SNDFILE, int (*)(SNDFILE*)> file(sf_open(path.c_str(), SFM_READ, &info),
                                                           sf_close);
    if (!file) {
        throw std::runtime_error(fmt::format(
            "it is neither a SOFA file nor a readable WAV file ({})", sf_strerror(nullptr)));
    }
    const auto channels = static_cast<std::size_t>(info.channels);
    if (channels != hesuvi_channels && channels != symmetric_channels) {
        throw std::runtime_error(fmt::format("a HeSuVi file has {} or {} channels, and this has {}",
                                             symmetric_channels, hesuvi_channels, channels));
    }
    const std::size_t most = longest_response(info.samplerate);
    HrirSet set{info.samplerate, {}};
    for (const HesuviSpeaker& speaker : hesuvi_speakers) {
        set.directions.push_back({speaker.azimuth_deg, {}, {}});
    }
    std::array<float, hesuvi_channels> frame{};
    for (std::size_t n = 0; n < most && sf_readf_float(file.get(), frame.data(), 1) == 1; ++n) {
        for (std::size_t s = 0; s < hesuvi_speakers.size(); ++s) {
            set.directions[s].left.push_back(frame[hesuvi_speakers[s].left_channel % channels]);
            set.directions[s].right.push_back(frame[hesuvi_speakers[s].right_channel % channels]);
        }
    }
    return set;
}

}  // namespace upmix
