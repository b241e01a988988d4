#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace upmix::cli {

enum class Ink : std::uint8_t { plain, faint, bold, cyan, green, yellow, red };

/// What the output can show.
struct TerminalStyle {
    bool unicode = false;
    bool colour = false;
};

/// A grid of character cells to draw on. What falls outside it is dropped.
class Canvas {
public:
    Canvas(int columns, int rows, TerminalStyle style);

    /// A cell for each UTF-8 character. It covers dots.
    void text(int column, int row, std::string_view text, Ink ink = Ink::plain);

    /// A point, in cells. With Unicode, a cell holds two by four of them.
    void dot(double column, double row, Ink ink);

    /// A line for each row, without blanks at its end.
    [[nodiscard]] std::vector<std::string> lines() const;

    [[nodiscard]] const TerminalStyle& style() const noexcept { return style_; }

private:
    struct Cell {
        std::string glyph;
        std::uint8_t dots = 0;  ///< The bits of a Braille pattern.
        Ink ink = Ink::plain;
    };

    [[nodiscard]] Cell* cell(int column, int row) noexcept;
    [[nodiscard]] std::string glyph_of(const Cell& cell) const;

    std::vector<std::vector<Cell>> rows_;
    TerminalStyle style_;
};

}  // namespace upmix::cli
