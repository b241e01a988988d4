// SOFA (AES69) places the listener and the source in the room. Receivers are relative to the
// listener, and emitters to the source. In each frame x is ahead, y is left and z is up.

#include "engine/hrtf/sofa_geometry.hpp"

#include <cmath>
#include <numbers>
#include <stdexcept>

#include "base/text.hpp"

namespace upmix {
namespace {

constexpr double sofa_degree = std::numbers::pi / 180;
constexpr double no_length = 1e-6;

struct Point {
    double x, y, z;

    bool operator==(const Point&) const = default;
    Point operator+(Point b) const { return {x + b.x, y + b.y, z + b.z}; }
    Point operator*(double scale) const { return {x * scale, y * scale, z * scale}; }
    [[nodiscard]] double dot(Point b) const { return x * b.x + y * b.y + z * b.z; }
    [[nodiscard]] Point cross(Point b) const {
        return {y * b.z - z * b.y, z * b.x - x * b.z, x * b.y - y * b.x};
    }
    [[nodiscard]] double length() const { return std::sqrt(dot(*this)); }
    [[nodiscard]] Point unit_or(Point fallback) const {
        return length() > no_length ? *this * (1 / length()) : fallback;
    }
    [[nodiscard]] Direction direction() const {
        return {static_cast<float>(std::atan2(y, x) / sofa_degree),
                static_cast<float>(std::atan2(z, std::hypot(x, y)) / sofa_degree)};
    }
};

constexpr Point origin{0, 0, 0};
constexpr Point x_axis{1, 0, 0};
constexpr Point y_axis{0, 1, 0};
constexpr Point z_axis{0, 0, 1};

bool is_spherical(const MYSOFA_ARRAY& array) {
    const std::string_view type = sofa_attribute(array.attributes, "Type");
    return type.empty() ? lower_case(sofa_attribute(array.attributes, "Units")).starts_with("deg")
                        : lower_case(type).starts_with("spherical");
}

Point from_spherical(Point p) {
    const double azimuth = p.x * sofa_degree;
    const double elevation = p.y * sofa_degree;
    return Point{std::cos(azimuth) * std::cos(elevation), std::sin(azimuth) * std::cos(elevation),
                 std::sin(elevation)} *
           p.z;
}

/// Of a variable with one row, or a row for each measurement.
Point stored_row(const MYSOFA_ARRAY& array, std::size_t measurement, Point fallback) {
    const std::size_t rows = array.elements / 3;
    if (rows == 0) {
        return fallback;
    }
    const float* row = array.values + 3 * (measurement < rows ? measurement : 0);
    return {row[0], row[1], row[2]};
}

Point position_at(const MYSOFA_ARRAY& array, std::size_t measurement) {
    const Point stored = stored_row(array, measurement, origin);
    return is_spherical(array) ? from_spherical(stored) : stored;
}

/// Of one of `parts` receivers or emitters, whose variable is [parts][3][1 or measurements].
Point part_at(const MYSOFA_ARRAY& array, std::size_t parts, std::size_t part,
              std::size_t measurement) {
    const std::size_t columns = array.elements / (3 * parts);
    if (columns == 0) {
        return origin;
    }
    const float* first =
        array.values + 3 * part * columns + (measurement < columns ? measurement : 0);
    const Point stored{first[0], first[columns], first[2 * columns]};
    return is_spherical(array) ? from_spherical(stored) : stored;
}

/// The axes of the listener or of the source, in the room.
struct Axes {
    Point ahead, left, up;

    Axes(const MYSOFA_ARRAY& view, const MYSOFA_ARRAY& top, std::size_t measurement)
        : ahead(position_at(view, measurement).unit_or(x_axis)) {
        // The up vector takes the view's type, but files give (0, 0, 1) for upright in either.
        const Point stored = stored_row(top, measurement, z_axis);
        const bool typed = !sofa_attribute(top.attributes, "Type").empty();
        const bool spherical = is_spherical(typed ? top : view) && stored != z_axis;
        left = (spherical ? from_spherical(stored) : stored)
                   .cross(ahead)
                   .unit_or(z_axis.cross(ahead).unit_or(y_axis));
        up = ahead.cross(left);
    }

    [[nodiscard]] Point to_room(Point p) const { return ahead * p.x + left * p.y + up * p.z; }
    [[nodiscard]] Point from_room(Point p) const { return {p.dot(ahead), p.dot(left), p.dot(up)}; }
};

}  // namespace

std::string_view sofa_attribute(const MYSOFA_ATTRIBUTE* list, std::string_view name) {
    for (; list != nullptr; list = list->next) {
        if (list->name != nullptr && list->value != nullptr && name == list->name) {
            return list->value;
        }
    }
    return {};
}

MYSOFA_ARRAY sofa_variable(const MYSOFA_HRTF& sofa, std::string_view name) {
    for (const MYSOFA_VARIABLE* one = sofa.variables; one != nullptr; one = one->next) {
        if (one->name != nullptr && one->value != nullptr && name == one->name) {
            return *one->value;
        }
    }
    return {};
}

std::vector<SofaSource> sofa_sources(const MYSOFA_HRTF& sofa) {
    const MYSOFA_ARRAY source_view = sofa_variable(sofa, "SourceView");
    const MYSOFA_ARRAY source_up = sofa_variable(sofa, "SourceUp");
    // In the free field, angles are around the head wherever the file says that it stood.
    const bool around_head =
        is_spherical(sofa.SourcePosition) && sofa.E == 1 &&
        sofa_attribute(sofa.attributes, "SOFAConventions").starts_with("SimpleFreeField");
    std::vector<SofaSource> sources;
    for (std::size_t m = 0; m < sofa.M; ++m) {
        const Axes head(sofa.ListenerView, sofa.ListenerUp, m);
        const Axes stand(source_view, source_up, m);
        Point source = position_at(sofa.SourcePosition, m);
        if (!around_head) {
            source = source + position_at(sofa.ListenerPosition, m) * -1;
        } else if (source == origin) {  // the distance was left at 0
            source = from_spherical(stored_row(sofa.SourcePosition, m, origin) + z_axis);
        }
        for (std::size_t e = 0; e < sofa.E; ++e) {
            const Point seen =
                head.from_room(source + stand.to_room(part_at(sofa.EmitterPosition, sofa.E, e, m)));
            if (std::isfinite(seen.length()) && seen.length() > no_length) {
                const Direction direction = seen.direction();
                sources.push_back({m, e, direction, Vector3::towards(direction),
                                   static_cast<float>(seen.length()),
                                   angle_between_deg(head.ahead.direction(), {0})});
            }
        }
    }
    if (sources.empty()) {
        throw std::runtime_error(
            "it gives no directions: SourcePosition is missing, or is where the listener is");
    }
    return sources;
}

bool lists_right_ear_first(const MYSOFA_HRTF& sofa) {
    return part_at(sofa.ReceiverPosition, 2, 0, 0).y < part_at(sofa.ReceiverPosition, 2, 1, 0).y;
}

}  // namespace upmix
