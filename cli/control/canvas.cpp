#include "cli/control/canvas.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "base/text.hpp"

namespace upmix::cli {
namespace {

std::string_view escape_for(Ink ink) {
    constexpr std::array<std::string_view, 7> escapes{"\033[0m",    "\033[0;2m",  "\033[0;1m",
                                                      "\033[0;36m", "\033[0;32m", "\033[0;33m",
                                                      "\033[0;31m"};
    return escapes[static_cast<std::size_t>(ink)];
}

bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

}  // namespace

Canvas::Canvas(int columns, int rows, TerminalStyle style)
    : rows_(rows, std::vector<Cell>(columns)), style_(style) {}

Canvas::Cell* Canvas::cell(int column, int row) noexcept {
    const bool inside =
        row >= 0 && row < std::ssize(rows_) && column >= 0 && column < std::ssize(rows_[row]);
    return inside ? &rows_[row][column] : nullptr;
}

void Canvas::text(int column, int row, std::string_view text, Ink ink) {
    for (; !text.empty(); ++column) {
        std::size_t length = 1;
        while (length < text.size() && continues_character(text[length])) {
            ++length;
        }
        if (Cell* target = cell(column, row)) {
            target->glyph = is_control(text.front()) ? "?" : text.substr(0, length);
            target->ink = ink;
        }
        text.remove_prefix(length);
    }
}

void Canvas::dot(double column, double row, Ink ink) {
    constexpr std::array<std::array<std::uint8_t, 2>, 4> bits{
        {{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}};
    const auto x = static_cast<int>(std::floor(2 * column));
    const auto y = static_cast<int>(std::floor(4 * row));
    Cell* target = x >= 0 && y >= 0 ? cell(x / 2, y / 4) : nullptr;
    if (target != nullptr && target->glyph.empty()) {
        target->dots |= bits[y % 4][x % 2];
        target->ink = ink;
    }
}

std::string Canvas::glyph_of(const Cell& cell) const {
    if (!cell.glyph.empty()) {
        return cell.glyph;
    }
    if (cell.dots == 0) {
        return " ";
    }
    if (!style_.unicode) {
        return cell.ink == Ink::faint ? "." : "*";
    }
    // U+2800 plus the pattern, in UTF-8.
    return {'\xE2', static_cast<char>(0xA0 | cell.dots >> 6),
            static_cast<char>(0x80 | (cell.dots & 0x3F))};
}

std::vector<std::string> Canvas::lines() const {
    std::vector<std::string> lines;
    for (const std::vector<Cell>& row : rows_) {
        std::string line;
        Ink ink = Ink::plain;
        for (const Cell& cell : row) {
            const std::string glyph = glyph_of(cell);
            if (style_.colour && glyph != " " && std::exchange(ink, cell.ink) != cell.ink) {
                line += escape_for(ink);
            }
            line += glyph;
        }
        line.erase(line.find_last_not_of(' ') + 1);
        line += ink != Ink::plain ? escape_for(Ink::plain) : "";
        lines.push_back(std::move(line));
    }
    return lines;
}

}  // namespace upmix::cli
