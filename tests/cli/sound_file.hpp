#pragma once

#include <sndfile.h>

#include <cstddef>
#include <string>

#include "tests/support/signals.hpp"

namespace upmix::test {

inline constexpr int float_wav = SF_FORMAT_WAV | SF_FORMAT_FLOAT;

struct SoundFile {
    Audio audio;
    int rate;
    int format;

    [[nodiscard]] std::size_t frames() const { return audio.front().size(); }
    [[nodiscard]] int container() const { return format & SF_FORMAT_TYPEMASK; }
    [[nodiscard]] int encoding() const { return format & SF_FORMAT_SUBMASK; }
};

/// Whole files through libsndfile alone, so that none of the product's own file code takes part.
/// Both throw `std::runtime_error`.
[[nodiscard]] SoundFile load_sound(const std::string& path);
void save_sound(const std::string& path, const Audio& audio, int format = float_wav,
                int rate = default_rate);

}  // namespace upmix::test
