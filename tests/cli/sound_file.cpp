#include "tests/cli/sound_file.hpp"

#include <sndfile.hh>
#include <stdexcept>

namespace upmix::test {

SoundFile load_sound(const std::string& path) {
    SndfileHandle file(path);
    if (file.error() != SF_ERR_NO_ERROR) {
        throw std::runtime_error(path + ": " + file.strError());
    }
    Audio audio(file.channels());
    Signal interleaved(audio.size() * 4096);
    while (const sf_count_t count = file.read(interleaved.data(), std::ssize(interleaved))) {
        for (sf_count_t n = 0; n < count; ++n) {
            audio[n % audio.size()].push_back(interleaved[n]);
        }
    }
    return {audio, file.samplerate(), file.format()};
}

void save_sound(const std::string& path, const Audio& audio, int format, int rate) {
    Signal interleaved(audio.size() * audio.front().size());
    for (std::size_t n = 0; n < interleaved.size(); ++n) {
        interleaved[n] = audio[n % audio.size()][n / audio.size()];
    }
    SndfileHandle file(path, SFM_WRITE, format, static_cast<int>(audio.size()), rate);
    if (file.error() != SF_ERR_NO_ERROR ||
        file.write(interleaved.data(), std::ssize(interleaved)) != std::ssize(interleaved)) {
        throw std::runtime_error(path + ": " + file.strError());
    }
}

}  // namespace upmix::test
