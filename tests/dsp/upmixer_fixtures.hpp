#pragma once

#include <cstddef>
#include <string_view>

#include "tests/support/measures.hpp"
#include "tests/support/render.hpp"

namespace upmix::test {

/// As `format_of`, with the responses of a simple model head for headphones.
[[nodiscard]] Format complete_format(std::string_view input, std::string_view output,
                                     int rate = default_rate);

/// Unrelated white noise in every channel.
[[nodiscard]] Audio unrelated_noise(std::size_t channels, double seconds, unsigned seed,
                                    int rate = default_rate);

/// `audio` in the first of `channels` channels, from `first` on, and silence in the rest.
[[nodiscard]] Audio padded(const Audio& audio, std::size_t channels, std::size_t first = 0);

/// `first`, then `second`.
[[nodiscard]] Audio in_sequence(Audio first, const Audio& second);

/// The energy of the difference in all channels, relative to the reference's.
[[nodiscard]] double total_error_db(const Audio& audio, const Audio& reference);

/// The largest sample in any channel; NaN if there is one.
[[nodiscard]] float total_peak(const Audio& audio);

/// The largest third difference in any channel: all but zero for low tones, and about as large as
/// any step in them.
[[nodiscard]] float largest_kink(const Audio& audio);

/// A format and settings drawn from a seed. Successive seeds go through every output layout.
struct RandomCase {
    explicit RandomCase(unsigned case_seed);

    [[nodiscard]] Audio noise(double seconds) const;
    [[nodiscard]] Audio run(const Audio& input, std::size_t block = 1024) const;

    unsigned seed;
    Format format;
    Parameters parameters;
};

}  // namespace upmix::test
