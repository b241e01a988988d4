#pragma once

#include <vector>

#include "dsp/layout.hpp"

namespace upmix::cli {

/// A pause and then noise in the band that suits `speaker`, faded at both ends. Every speaker's is
/// meant to be as loud in the room, so that a sound level meter can set the trims.
[[nodiscard]] std::vector<float> test_burst(Speaker speaker, double seconds, int sample_rate,
                                            float gain_db);

}  // namespace upmix::cli
