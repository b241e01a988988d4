#pragma once

#include <cstddef>
#include <vector>

/// Seeded test signals. Lengths are in seconds.
namespace upmix::test {

using Signal = std::vector<float>;
using Audio = std::vector<Signal>;  ///< One signal for each channel.

inline constexpr int default_rate = 48'000;
inline constexpr float default_rms = 0.05F;

[[nodiscard]] std::size_t frames_in(double seconds, int rate = default_rate);

[[nodiscard]] Signal silence(double seconds, int rate = default_rate);
[[nodiscard]] Signal sine(double hz, double seconds, float amplitude = 0.1F,
                          int rate = default_rate);
/// Gaussian, at `default_rms`.
[[nodiscard]] Signal white_noise(double seconds, unsigned seed, int rate = default_rate);
/// Equal power in each octave from `lowest_hz` up, and none below, at `default_rms`.
[[nodiscard]] Signal pink_noise(double seconds, unsigned seed, int rate = default_rate,
                                double lowest_hz = 40);

[[nodiscard]] Signal scaled(Signal signal, float gain);
[[nodiscard]] Audio scaled(Audio audio, float gain);
/// As long as `signal`.
[[nodiscard]] Signal delayed(Signal signal, std::size_t frames);
[[nodiscard]] Signal with_rms(Signal signal, float rms = default_rms);
/// As long as `a`.
[[nodiscard]] Signal mixed(Signal a, const Signal& b, float gain_of_b = 1);
[[nodiscard]] Audio mixed(Audio a, const Audio& b, float gain_of_b = 1);

/// Stereo with a gain for each side.
[[nodiscard]] Audio stereo(const Signal& signal, float left, float right);
/// Stereo at constant power: 0 dB is centred.
[[nodiscard]] Audio panned(const Signal& signal, double left_over_right_db);
/// Independent pink noise on each side.
[[nodiscard]] Audio diffuse_noise(double seconds, unsigned seed, int rate = default_rate);

}  // namespace upmix::test
