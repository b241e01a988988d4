#pragma once

#include <gtk/gtk.h>

#include <span>
#include <string>

#include "client/speaker_levels.hpp"
#include "dsp/layout.hpp"

// The room from above, with the listener in the middle and the front at the top.

namespace upmix::gui {

/// The width of a speaker's button, in pixels. Its meter is a ring around that.
inline constexpr int speaker_size = 38;

struct Point {
    double x;
    double y;
};

/// The middle of `speaker` in a picture of this size.
[[nodiscard]] Point place_of(const SpeakerLevels& speaker, double width, double height);

/// Draws each speaker's level, and a shape each for the voice, the direct sound and the ambience,
/// which reaches further in the directions where that is louder.
void draw_room(cairo_t* cairo, double width, double height, const GdkRGBA& ink,
               std::span<const SpeakerLevels> speakers, bool headphones);

/// Whether a picture of these levels shows any sound.
[[nodiscard]] bool shows_sound(std::span<const SpeakerLevels> speakers);

/// The picture in words.
[[nodiscard]] std::string describe_room(std::span<const SpeakerLevels> speakers);

/// "Front Left", in the user's language.
[[nodiscard]] std::string speaker_title(const std::string& label);
[[nodiscard]] std::string speaker_title(Speaker speaker);

}  // namespace upmix::gui
