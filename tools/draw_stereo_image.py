#!/usr/bin/python3
"""Draws the figure of the stereo image: tools/draw_stereo_image.py > docs/stereo-image.svg

Each point is computed from the channel gains of its sources, by the equations of docs/methods.md.
"""
import cmath
import math

Gains = tuple[complex, complex]  # of one source, in the left and the right channel
Point = tuple[float, float]  # balance, correlation

WIDTH, HEIGHT, RADIUS = 720, 500, 200
SOURCE, MIXTURE, GUIDE = "#0072b2", "#d55e00", "#999999"

LEFT: Gains = (1, 0)
RIGHT: Gains = (0, 1)
CENTRE: Gains = (math.sqrt(0.5), math.sqrt(0.5))
LEFT_SURROUND: Gains = (math.sqrt(0.75), -0.5)
RIGHT_SURROUND: Gains = (-0.5, math.sqrt(0.75))


def point_of(*sources: Gains) -> Point:
    """Of unrelated sources that sound together."""
    left = sum(abs(gains[0]) ** 2 for gains in sources)
    right = sum(abs(gains[1]) ** 2 for gains in sources)
    cross = sum((gains[0] * gains[1].conjugate()).real for gains in sources)
    return (left - right) / (left + right), 2 * cross / (left + right)


def pixels(point: Point) -> Point:
    """Left is on the left, and the centre at the top."""
    return WIDTH / 2 - RADIUS * point[0], HEIGHT / 2 - RADIUS * point[1]


def line(start: Point, end: Point, colour: str, dashes: str = "none") -> str:
    (x1, y1), (x2, y2) = pixels(start), pixels(end)
    return (f"<line x1='{x1:.0f}' y1='{y1:.0f}' x2='{x2:.0f}' y2='{y2:.0f}' stroke='{colour}' "
            f"stroke-dasharray='{dashes}'/>")


def label(point: Point, text: str, anchor: str, colour: str, down: float = 4) -> str:
    x, y = pixels(point)
    x += {"start": 10, "middle": 0, "end": -10}[anchor]
    return (f"<text x='{x:.0f}' y='{y + down:.0f}' text-anchor='{anchor}' fill='{colour}'>"
            f"{text}</text>")


def marked(point: Point, text: str, anchor: str, colour: str, down: float = 4) -> str:
    x, y = pixels(point)
    dot = f"<circle cx='{x:.0f}' cy='{y:.0f}' r='5' fill='{colour}'/>"
    return dot + label(point, text, anchor, colour, down)


def figure() -> list[str]:
    shifted: Gains = (1, cmath.exp(1j * math.radians(45)))
    return [
        f"<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{HEIGHT}' "
        "font-family='sans-serif' font-size='13'>",
        "<rect width='100%' height='100%' fill='white'/>",
        f"<circle cx='{WIDTH // 2}' cy='{HEIGHT // 2}' r='{RADIUS}' fill='#f4f8fb' "
        f"stroke='{SOURCE}'/>",
        line((1, 0), (-1, 0), GUIDE),
        line((0, 1), (0, -1), GUIDE),
        label((1, 0), "balance b = +1", "start", GUIDE, 18),
        label((-1, 0), "b = -1", "end", GUIDE, 18),
        label((0, -1), "correlation c = -1", "middle", GUIDE, 20),
        line(point_of(CENTRE), point_of(LEFT), MIXTURE, "4 4"),
        marked(point_of(LEFT), "Left", "end", SOURCE),
        marked(point_of(RIGHT), "Right", "start", SOURCE),
        marked(point_of(CENTRE), "Centre, c = +1", "middle", SOURCE, -12),
        marked(point_of((0.5, 1)), "Panned 6 dB right", "start", SOURCE),
        marked(point_of(LEFT_SURROUND), "Left surround of a matrix", "end", SOURCE, 14),
        marked(point_of(RIGHT_SURROUND), "Right surround of a matrix", "start", SOURCE, 14),
        marked(point_of(CENTRE, LEFT), "Centre + left", "start", MIXTURE, 12),
        marked(point_of(shifted), "45&#176; out of phase", "start", MIXTURE),
        marked(point_of(LEFT, RIGHT), "A room, or left + right", "start", MIXTURE, -8),
        "</svg>",
    ]


if __name__ == "__main__":
    print("\n".join(figure()))
