#pragma once

#include <mysofa.h>

#include <cstddef>
#include <string_view>
#include <vector>

#include "dsp/headphones/rotation.hpp"
#include "dsp/layout.hpp"

namespace upmix {

/// One loudspeaker in one measurement of a SOFA file, as the head saw it.
struct SofaSource {
    std::size_t measurement;
    std::size_t emitter;
    Direction direction;
    Vector3 towards;  ///< The same, of length 1.
    float distance_m;
    float head_turn_deg;  ///< From the room's x axis.
};

/// Empty if there is no such attribute.
[[nodiscard]] std::string_view sofa_attribute(const MYSOFA_ATTRIBUTE* list, std::string_view name);
/// One of the variables that libmysofa has no member for. Empty if there is none.
[[nodiscard]] MYSOFA_ARRAY sofa_variable(const MYSOFA_HRTF& sofa, std::string_view name);

/// Whichever of the source, its emitters and the listener moved or turned between measurements.
/// Throws `std::runtime_error` if the file gives no directions.
[[nodiscard]] std::vector<SofaSource> sofa_sources(const MYSOFA_HRTF& sofa);

/// Whether the receivers' positions put the first to the right of the second.
[[nodiscard]] bool lists_right_ear_first(const MYSOFA_HRTF& sofa);

}  // namespace upmix
