#include "tests/bench/recordings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <stdexcept>

#include "tests/cli/sound_file.hpp"
#include "tests/support/measures.hpp"

namespace upmix::bench {

using namespace test;

namespace {

std::vector<Audio> excerpts_in(const std::filesystem::path& folder, std::size_t channels) {
    if (!std::filesystem::is_directory(folder)) {
        throw std::runtime_error(folder.string() +
                                 ": there is no such folder; tools/fetch-recordings makes it");
    }
    std::vector<std::filesystem::path> paths(std::filesystem::directory_iterator(folder), {});
    std::erase_if(paths, [](const auto& path) { return path.extension() != ".wav"; });
    if (paths.empty()) {
        throw std::runtime_error(folder.string() + ": it holds no WAV file");
    }
    std::ranges::sort(paths);
    std::vector<Audio> excerpts;
    for (const std::filesystem::path& path : paths) {
        const SoundFile file = load_sound(path);
        if (file.rate != default_rate || file.audio.size() != channels ||
            energy(excerpt(file.audio, 0, Recordings::seconds)) == 0) {
            throw std::runtime_error(fmt::format("{}: it must have sound in {} channel(s) at {} Hz",
                                                 path.string(), channels, default_rate));
        }
        const Audio audio = looped(file.audio, Recordings::seconds);
        const double rms = std::sqrt(energy(audio) / static_cast<double>(audio.front().size()));
        excerpts.push_back(scaled(audio, default_rms / static_cast<float>(rms)));
    }
    return excerpts;
}

}  // namespace

Recordings Recordings::load(const std::string& folder) {
    Recordings recordings{.speech = {}, .music = excerpts_in(folder + "/music", 2)};
    for (const Audio& speech : excerpts_in(folder + "/speech", 1)) {
        recordings.speech.push_back(speech.front());
    }
    return recordings;
}

Audio Recordings::medley() const {
    Audio all(2);
    for (const Audio& piece : music) {
        for (std::size_t side = 0; side < all.size(); ++side) {
            all[side].insert(all[side].end(), piece[side].begin(), piece[side].end());
        }
    }
    return all;
}

Audio looped(const Audio& audio, double seconds) {
    Audio result(audio.size(), silence(seconds));
    for (std::size_t channel = 0; channel < audio.size(); ++channel) {
        for (std::size_t n = 0; n < result[channel].size(); ++n) {
            result[channel][n] = audio[channel][n % audio[channel].size()];
        }
    }
    return result;
}

}  // namespace upmix::bench
