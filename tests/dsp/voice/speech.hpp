#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tests/support/signals.hpp"

namespace upmix::test {

inline constexpr int recorded_speech_rate = 24'000;

/// A file of tests/dsp/voice.
[[nodiscard]] std::vector<std::uint8_t> voice_data(const std::string& name);

/// Three seconds of a woman whom the voice model was not trained on, at `default_rms`, up to 7 kHz.
/// June Wallack reads a French prompt of Asterisk's core sounds (CC BY-SA 3.0).
[[nodiscard]] Signal recorded_speech(int rate = default_rate);

}  // namespace upmix::test
