#include "gui/widgets/room_picture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "base/text.hpp"
#include "gui/glib/translate.hpp"
#include "gui/model/titles.hpp"
#include "gui/widgets/palette.hpp"

namespace upmix::gui {
namespace {

using std::numbers::pi;
using Part = double SpeakerLevels::*;

constexpr double meter_radius = speaker_size / 2.0 + 3.5;
constexpr double head_radius = 13;
/// Meters and shapes start here, and are full at 0 dB and at `fullest_shape_db`.
constexpr double quietest_db = -60;
constexpr double fullest_shape_db = -18;
/// Speakers this far under the loudest are left out of the description.
constexpr double described_range_db = 9;

double ring_radius(double width, double height) {
    return std::min(width, height) / 2 - meter_radius - 4;
}

double share_of_range(double db, double fullest_db) {
    return std::clamp((db - quietest_db) / (fullest_db - quietest_db), 0.0, 1.0);
}

Point towards(double azimuth_rad, double distance) {
    return {-distance * std::sin(azimuth_rad), -distance * std::cos(azimuth_rad)};
}

void add_circle(cairo_t* cairo, Point middle, double radius) {
    cairo_new_sub_path(cairo);
    cairo_arc(cairo, middle.x, middle.y, radius, 0, 2 * pi);
}

/// Each speaker adds a bell of power, `spread_deg` wide, around its own direction.
void draw_part(cairo_t* cairo, double reach, std::span<const SpeakerLevels> speakers, Part part,
               double spread_deg, const GdkRGBA& colour) {
    constexpr int steps = 90;
    const double concentration = 1 / std::pow(spread_deg * pi / 180, 2);
    std::vector<std::pair<double, double>> sources;  // azimuth, and the square of its length
    for (const SpeakerLevels& speaker : speakers) {
        if (const double length = share_of_range(speaker.*part, fullest_shape_db); length > 0) {
            sources.emplace_back(speaker.azimuth_deg * pi / 180, length * length);
        }
    }
    if (sources.empty()) {
        return;
    }
    for (int step = 0; step < steps; ++step) {
        const double azimuth = 2 * pi * step / steps;
        double sum = 0;
        for (const auto& [direction, square] : sources) {
            sum +=
                square * square * std::exp(2 * concentration * (std::cos(azimuth - direction) - 1));
        }
        const double length = std::min(1.0, std::sqrt(std::sqrt(sum)));
        const Point point = towards(azimuth, head_radius + (reach - head_radius) * length);
        cairo_line_to(cairo, point.x, point.y);
    }
    cairo_close_path(cairo);
    set_colour(cairo, colour, 0.3);
    cairo_fill_preserve(cairo);
    set_colour(cairo, colour);
    cairo_set_line_width(cairo, 1.5);
    cairo_stroke(cairo);
}

void draw_head(cairo_t* cairo, const GdkRGBA& ink, bool headphones) {
    add_circle(cairo, {0, 0}, head_radius + 1);
    cairo_move_to(cairo, -5, -head_radius + 1);
    cairo_line_to(cairo, 0, -head_radius - 6);
    cairo_line_to(cairo, 5, -head_radius + 1);
    for (const double side : {-1.0, 1.0}) {
        if (headphones) {
            cairo_rectangle(cairo, side * (head_radius + 4.5) - 2.5, -7, 5, 14);
        }
    }
    const double grey = ink.red > 0.5F ? 0.8 : 0.37;
    cairo_set_source_rgb(cairo, grey, grey, grey);
    cairo_fill(cairo);
}

void draw_meter(cairo_t* cairo, Point middle, double level_db) {
    if (const double half = pi * share_of_range(level_db, 0); half > 0) {
        cairo_new_sub_path(cairo);
        cairo_arc(cairo, middle.x, middle.y, meter_radius, pi / 2 - half, pi / 2 + half);
    }
}

std::string loudest_in(std::span<const SpeakerLevels> speakers, Part part) {
    double loudest = quietest_db;
    for (const SpeakerLevels& speaker : speakers) {
        loudest = std::max(loudest, speaker.*part);
    }
    std::string names;
    for (const SpeakerLevels& speaker : speakers) {
        if (speaker.*part > std::max(quietest_db, loudest - described_range_db)) {
            names += (names.empty() ? "" : ", ") + speaker_title(speaker.label);
        }
    }
    return names.empty() ? tr("none") : names;
}

}  // namespace

Point place_of(const SpeakerLevels& speaker, double width, double height) {
    // The subwoofer has no direction, so it stands where there is room. Tops are an inner ring.
    const bool subwoofer = speaker_labelled(speaker.label) == Speaker::lfe;
    const double distance = speaker.elevation_deg > 0 ? 0.6 : 1;
    const Point point = towards((subwoofer ? -62 : speaker.azimuth_deg) * pi / 180,
                                distance * ring_radius(width, height));
    return {width / 2 + point.x, height / 2 + point.y};
}

void draw_room(cairo_t* cairo, double width, double height, const GdkRGBA& ink,
               std::span<const SpeakerLevels> speakers, bool headphones) {
    cairo_set_tolerance(cairo, 0.25);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_BEVEL);
    const double reach = ring_radius(width, height) - meter_radius - 6;
    cairo_translate(cairo, width / 2, height / 2);
    add_circle(cairo, {0, 0}, reach);
    add_circle(cairo, {0, 0}, (reach + head_radius) / 2);
    set_colour(cairo, ink, 0.12);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
    draw_part(cairo, reach, speakers, &SpeakerLevels::ambience_db, 34, ambience_colour);
    draw_part(cairo, reach, speakers, &SpeakerLevels::direct_db, 17, direct_colour);
    draw_part(cairo, reach, speakers, &SpeakerLevels::voice_db, 11, voice_colour);
    draw_head(cairo, ink, headphones);

    cairo_translate(cairo, -width / 2, -height / 2);
    for (const SpeakerLevels& speaker : speakers) {
        draw_meter(cairo, place_of(speaker, width, height), speaker.level_db);
    }
    set_colour(cairo, ink, 0.7);
    cairo_set_line_width(cairo, 3);
    cairo_stroke(cairo);
}

bool shows_sound(std::span<const SpeakerLevels> speakers) {
    return std::ranges::any_of(speakers, [](const SpeakerLevels& speaker) {
        return std::max({speaker.level_db, speaker.voice_db, speaker.direct_db,
                         speaker.ambience_db}) > quietest_db;
    });
}

std::string describe_room(std::span<const SpeakerLevels> speakers) {
    if (!shows_sound(speakers)) {
        return tr("Nothing is playing");
    }
    return tr("Voice: {}. Instruments: {}. Ambience: {}.",
              loudest_in(speakers, &SpeakerLevels::voice_db),
              loudest_in(speakers, &SpeakerLevels::direct_db),
              loudest_in(speakers, &SpeakerLevels::ambience_db));
}

std::string speaker_title(const std::string& label) {
    const std::optional<Speaker> speaker = speaker_labelled(label);
    return speaker ? speaker_title(*speaker) : printable(label);
}

std::string speaker_title(Speaker speaker) {
    return tr(title_case(info(speaker).name).c_str());
}

}  // namespace upmix::gui
