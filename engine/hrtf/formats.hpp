#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "dsp/headphones/hrir_set.hpp"
#include "dsp/layout.hpp"

// The readers behind `load_hrirs`. Each returns responses at the file's own rate, and throws
// `std::runtime_error` with the cause alone.
namespace upmix {

/// A speaker at ear level that stands between two measurements. All three are azimuths.
struct HorizonGap {
    float speaker_deg;
    float before_deg;  ///< The next clockwise, seen from above.
    float after_deg;
};

/// The measurements nearest to the `speaker_directions`, and a sphere if the file has one. For a
/// speaker between two measurements it gives those two, at their own azimuths, and lists the
/// speaker in `gaps`. One with no measurement near is left out, and at ear level listed as
/// unmeasured.
[[nodiscard]] HrirSet read_sofa(const std::string& path, std::vector<HorizonGap>& gaps);
[[nodiscard]] HrirSet read_hesuvi(const std::string& path);

/// The cause, for a message.
[[nodiscard]] std::string no_measurement_near(float azimuth_deg);

/// Where the speakers of all layouts stand, each place once.
[[nodiscard]] std::vector<Direction> speaker_directions();

/// Gives the speaker of each gap a response between those of its two measurements.
void add_interpolated(HrirSet& set, std::span<const HorizonGap> gaps);
/// Gives each unmeasured direction the response that is about as far to the side.
void add_level_stand_ins(HrirSet& set);
/// Derives a response from those at ear level for each raised speaker that `set` lacks.
void add_raised_stand_ins(HrirSet& set);

/// Cuts both ears alike to the direct sound, at one length for each rate. False if either is
/// silent then, or not a number.
[[nodiscard]] bool keep_direct_sound(Hrir& hrir, float sample_rate);

/// How many frames of a response are used at a file's rate. Throws for a rate that is not audio.
[[nodiscard]] std::size_t longest_response(double sample_rate);

}  // namespace upmix
