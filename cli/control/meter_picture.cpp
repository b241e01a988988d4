#include "cli/control/meter_picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "dsp/layout.hpp"

namespace upmix::cli {
namespace {

constexpr double floor_db = -60;  // An empty bar.
constexpr double loud_db = -12;
constexpr double hot_db = -3;

// The room, in cells.
constexpr double listener_column = meter_columns / 2.0;
constexpr double listener_row = 11.5;
constexpr double room_columns = 29;  // From the listener to the speakers.
constexpr double room_rows = 8.5;
constexpr int gauge_columns = 12;

struct Point {
    double column;
    double row;
};

Point on_ring(double azimuth_deg) {
    const double angle = azimuth_deg * std::numbers::pi / 180;
    return {listener_column - room_columns * std::sin(angle),
            listener_row - room_rows * std::cos(angle)};
}

/// 0 at the floor, 1 at full scale.
double fullness(double db) {
    return db > floor_db ? std::min(1 - db / floor_db, 1.0) : 0;
}

void draw_bar(Canvas& canvas, int column, int row, int width, double db) {
    constexpr std::array<std::string_view, 9> eighths{"·", "▏", "▎", "▍", "▌", "▋", "▊", "▉", "█"};
    const auto filled = static_cast<int>(std::lround(8 * width * fullness(db)));
    for (int i = 0; i < width; ++i) {
        const int part = std::clamp(filled - 8 * i, 0, 8);
        const double cell_db = floor_db * (1 - (i + 0.5) / width);
        const Ink lit = cell_db > hot_db ? Ink::red : cell_db > loud_db ? Ink::yellow : Ink::green;
        const std::string_view ascii = part > 0 ? "#" : "-";
        canvas.text(column + i, row, canvas.style().unicode ? eighths[part] : ascii,
                    part > 0 ? lit : Ink::faint);
    }
}

std::string reading(double db) {
    return db > silence_db ? fmt::format("{} dB", std::lround(db)) : "silent";
}

/// A label and a reading over a bar, with a margin that keeps the ring off them.
void draw_gauge(Canvas& canvas, Point at, const ChannelLevel& level) {
    const auto column = static_cast<int>(std::lround(at.column)) - gauge_columns / 2;
    const auto row = static_cast<int>(std::lround(at.row)) - 1;
    canvas.text(column - 1, row, fmt::format(" {:>{}} ", reading(level.db), gauge_columns));
    canvas.text(column, row, level.label, Ink::bold);
    canvas.text(column - 1, row + 1, std::string(gauge_columns + 2, ' '));
    draw_bar(canvas, column, row + 1, gauge_columns, level.db);
}

/// Wave fronts that travel further towards the listener the louder the speaker is.
void draw_waves(Canvas& canvas, Point from, double db) {
    constexpr int most_waves = 4;
    constexpr double first_wave = 0.3;  // Shares of the way to the listener.
    constexpr double wave_spacing = 0.12;
    constexpr double half_angle = 0.2;  // Radians.
    constexpr int dots_a_side = 12;

    // Measured in the room's radius, across and down, the speakers stand on a circle.
    const double heading = std::atan2((listener_row - from.row) / room_rows,
                                      (listener_column - from.column) / room_columns);
    for (int wave = 0; wave < std::ceil(most_waves * fullness(db)); ++wave) {
        const double radius = first_wave + wave * wave_spacing;
        for (int i = -dots_a_side; i <= dots_a_side; ++i) {
            const double angle = heading + half_angle * i / dots_a_side;
            canvas.dot(from.column + room_columns * radius * std::cos(angle),
                       from.row + room_rows * radius * std::sin(angle), Ink::cyan);
        }
    }
}

/// The subwoofer has no direction, so it goes where there is room: behind the listener.
double azimuth_of(const Layout& layout, const Placement& placement) {
    if (layout.binaural) {
        return std::copysign(90, placement.azimuth_deg);
    }
    return placement.speaker == Speaker::lfe ? 180 : placement.azimuth_deg;
}

void draw_room(Canvas& canvas, const Layout& layout, const std::vector<ChannelLevel>& levels) {
    constexpr int ring_step_deg = 4;
    for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += ring_step_deg) {
        const Point point = on_ring(azimuth_deg);
        canvas.dot(point.column, point.row, Ink::faint);
    }
    for (std::size_t channel = 0; channel < layout.size(); ++channel) {
        const Point at = on_ring(azimuth_of(layout, layout.channels[channel]));
        if (layout.channels[channel].speaker != Speaker::lfe) {
            draw_waves(canvas, at, levels[channel].db);
        }
        draw_gauge(canvas, at, levels[channel]);
    }
    canvas.text(static_cast<int>(listener_column) - 2, static_cast<int>(listener_row),
                canvas.style().unicode ? "(◢◣)" : "(/\\)", Ink::bold);
}

void draw_list(Canvas& canvas, const std::vector<ChannelLevel>& levels, int columns) {
    constexpr int bar_column = 12;
    int row = 1;
    for (const auto& [label, db] : levels) {
        canvas.text(0, row, fmt::format("{:<4}{:>7}", label, reading(db)));
        draw_bar(canvas, bar_column, row++, columns - bar_column, db);
    }
}

void draw_heading(Canvas& canvas, const DaemonStatus& status) {
    canvas.text(0, 0, status.state, status.state == "playing" ? Ink::green : Ink::yellow);
    canvas.text(static_cast<int>(status.state.size()), 0,
                fmt::format("  {}  {}  {}", status.layout,
                            status.bypass  ? "bypassed"
                            : status.plain ? "plain"
                                           : "preset " + printable(status.preset),
                            printable(status.target)));
}

void draw_footing(Canvas& canvas, const DaemonStatus& status, int row) {
    double input_db = silence_db;
    for (const ChannelLevel& level : status.input_levels) {
        input_db = std::max(input_db, level.db);
    }
    const std::string figures =
        fmt::format("input {:<7}  latency {:.1f} ms  load {:.1f}%  overruns {}", reading(input_db),
                    status.latency_ms, 100 * status.load, status.overruns);
    canvas.text(0, row, figures, Ink::faint);
    if (status.limiter_reduction_db > 0) {
        canvas.text(static_cast<int>(figures.size()), row,
                    fmt::format("  limiter {:.1f} dB", status.limiter_reduction_db), Ink::red);
    }
}

}  // namespace

std::vector<std::string> draw_meter(const DaemonStatus& status, TerminalStyle style, int columns,
                                    int rows) {
    const Layout* layout = find_layout(status.layout);
    const bool as_room = layout != nullptr && layout->size() == status.output_levels.size() &&
                         layout->count(Zone::top) == 0 && !layout->has(Speaker::rear_centre) &&
                         columns >= meter_columns && rows >= meter_rows;
    const int list_rows = static_cast<int>(status.output_levels.size()) + 2;
    const int height = as_room ? meter_rows : list_rows;
    Canvas canvas(columns, std::min(height, rows), style);
    draw_heading(canvas, status);
    if (as_room) {
        draw_room(canvas, *layout, status.output_levels);
        canvas.text(0, height - 2,
                    status.output_error.empty() ? status.config_error : status.output_error,
                    Ink::red);
    } else {
        draw_list(canvas, status.output_levels, std::min(columns, meter_columns));
    }
    draw_footing(canvas, status, height - 1);
    return canvas.lines();
}

}  // namespace upmix::cli
