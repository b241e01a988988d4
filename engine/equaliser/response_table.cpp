#include "engine/equaliser/response_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <optional>
#include <vector>

#include "base/file_io.hpp"
#include "base/input_error.hpp"
#include "engine/equaliser/filter_line.hpp"
#include "engine/equaliser/limits.hpp"
#include "engine/equaliser/scanner.hpp"
#include "engine/value.hpp"

namespace upmix {
namespace {

using Cells = std::vector<std::string>;

/// In lower case, and without their quotes and the empty ones at the end.
Cells split_cells(std::string_view line, char separator) {
    Cells cells(1);
    bool quoted = false;
    for (const char c : line) {
        if (c == '"') {
            quoted = !quoted;
        } else if (c != separator || quoted) {
            cells.back() += c;
        } else if (separator != ' ' || !cells.back().empty()) {
            cells.emplace_back();
        }
    }
    std::ranges::transform(cells, cells.begin(),
                           [](const std::string& cell) { return lower_case(trim(cell)); });
    while (!cells.empty() && cells.back().empty()) {
        cells.pop_back();
    }
    return cells;
}

char separator_of(std::string_view line) {
    for (const char separator : {';', '\t', '|'}) {
        if (split_cells(line, separator).size() > 1) {
            return separator;
        }
    }
    // In "20,5 -1,2" the commas are decimal marks.
    const Cells words = split_cells(line, ' ');
    const bool commas_stand_apart = std::ranges::any_of(words, [](const std::string& word) {
        return word.starts_with(',') || word.ends_with(',');
    });
    return words.size() > 1 && !commas_stand_apart && LineScanner(words[1]).at_number() ? ' ' : ',';
}

std::optional<std::size_t> column_with(const Cells& heading,
                                       std::initializer_list<std::string_view> starts) {
    const auto found = std::ranges::find_if(heading, [&](const std::string& cell) {
        return std::ranges::any_of(starts, [&](auto start) { return cell.starts_with(start); });
    });
    return found == heading.end() ? std::nullopt
                                  : std::optional<std::size_t>(found - heading.begin());
}

/// The other mark, a space or an apostrophe may group its thousands.
double number_in(const std::string& cell, char decimal_mark, std::string_view unit) {
    std::string digits(trim(std::string_view(cell).substr(
        0, cell.ends_with(unit) ? cell.size() - unit.size() : cell.size())));
    const std::size_t group = digits.find_first_of(decimal_mark == '.' ? ", '" : ". '");
    if (group != std::string::npos &&
        std::min(digits.find(decimal_mark), digits.size()) == group + 4) {
        digits.erase(group, 1);
    }
    std::ranges::replace(digits, ',', '.');
    if (const std::optional<double> number = parse_number(digits)) {
        return *number;
    }
    throw EqFault(cell.empty() ? "a cell is empty, and needs a number"
                               : fmt::format("{} is not a number", cite(cell)));
}

struct TableRow {
    int line;
    std::string hz;
    std::string db;
};

/// Gains are too small to have thousands, so their mark is the table's decimal mark.
char decimal_mark_of(std::span<const TableRow> rows) {
    for (const auto column : {&TableRow::db, &TableRow::hz}) {
        for (const TableRow& row : rows) {
            if (const std::size_t at = (row.*column).find_last_of(".,"); at != std::string::npos) {
                return (row.*column)[at];
            }
        }
    }
    return '.';
}

/// Frequencies out of order are refused, as that is how a misread number shows.
GraphicEq curve_of_rows(std::span<const TableRow> rows, const std::string& path, double most_db) {
    if (rows.size() < 2) {
        fail_at(path, rows.empty() ? 1 : rows[0].line,
                "it needs at least two rows with a frequency and a gain");
    }
    const char mark = decimal_mark_of(rows);
    GraphicEq curve;
    double trend = 0;
    for (const TableRow& row : rows) {
        try {
            const GraphicEq::Point point = graphic_point(
                number_in(row.hz, mark, "hz"), in_range("the gain", number_in(row.db, mark, "db"),
                                                        eq_limits::lowest_gain_db, most_db, " dB"));
            const double step = curve.points.empty() ? 0 : point.hz - curve.points.back().hz;
            if (step * trend < 0) {
                throw EqFault(fmt::format("{:g} Hz is out of order, after {:g} Hz", point.hz,
                                          curve.points.back().hz));
            }
            trend += step;
            curve.points.push_back(point);
        } catch (const EqFault& fault) {
            fail_at(path, row.line, fault.what());
        }
    }
    std::ranges::stable_sort(curve.points, {}, &GraphicEq::Point::hz);
    constexpr double lowest_top_hz = 100;
    if (curve.points.back().hz < lowest_top_hz) {
        fail_at(
            path, rows.back().line,
            fmt::format("the frequencies end at {:g}; they must be in Hz", curve.points.back().hz));
    }
    return curve;
}

char heading_separator(std::string_view line) {
    const char separator = separator_of(line);
    return split_cells(line, separator).size() > 1 ? separator : ' ';
}

/// A spreadsheet's errors, such as #N/A, start as comments do.
bool is_comment(const EqLine& line) {
    return line.text.find_first_of("#*/") == 0 &&
           !column_with({line.text}, {"#VALUE!", "#N/A", "#DIV/0!", "#REF!", "#NUM!", "#NAME?"});
}

bool heads_autoeq_columns(const EqLine& line) {
    if (is_comment(line) || line.text.find(':') != std::string::npos) {
        return false;
    }
    const Cells cells = split_cells(line.text, heading_separator(line.text));
    return column_with(cells, {"frequency"}) && column_with(cells, {"equalization", "raw"});
}

bool is_empty_row(const EqLine& line) noexcept {
    return line.text.find_first_not_of(",;\t|\" ") == std::string::npos;
}

/// Whether it starts with two numbers.
bool is_data_row(const EqLine& line) {
    const Cells cells = split_cells(line.text, separator_of(line.text));
    return std::ranges::count_if(
               cells, [](const std::string& cell) { return LineScanner(cell).at_number(); }) >= 2 &&
           (cells[0].empty() || LineScanner(cells[0]).at_number());
}

/// Whether a line above the rows is one itself but for its frequency, and no labelled value such as
/// a sensitivity.
bool is_damaged_row(const EqLine& line, char separator, std::size_t columns) {
    constexpr std::size_t shortest_label = 4;
    const Cells cells = split_cells(line.text, separator);
    if (is_comment(line) || cells.empty() || cells.size() > columns ||
        !parse_number(cells.back())) {
        return false;
    }
    const bool is_label = cells[0].size() >= shortest_label && cells[0][0] >= 'a' &&
                          cells[0][0] <= 'z' &&
                          cells[0].find_first_of("0123456789") == std::string::npos;
    return cells.size() == columns ? !is_label
                                   : cells.size() == 1 && cells[0].find('.') != std::string::npos;
}

}  // namespace

bool is_autoeq_table(std::span<const EqLine> lines) {
    constexpr std::size_t most_title_rows = 8;
    return std::ranges::any_of(lines.first(std::min(lines.size(), most_title_rows + 1)),
                               heads_autoeq_columns);
}

EqCurve read_autoeq_table(std::span<const EqLine> lines, const std::string& path) {
    const auto first = std::ranges::find_if(lines, heads_autoeq_columns);
    const char separator = heading_separator(first->text);
    const Cells heading = split_cells(first->text, separator);
    const std::size_t hz_column = column_with(heading, {"frequency"}).value_or(0);
    const std::optional<std::size_t> db_column = column_with(heading, {"equalization"});
    if (!db_column) {
        fail_at(path, first->number,
                "this is a measurement for AutoEq, with no column \"equalization\"; run AutoEq on "
                "it, and name the result's CSV or ParametricEQ.txt");
    }
    std::vector<TableRow> rows;
    for (const EqLine& line : std::span(first + 1, lines.end())) {
        Cells cells = split_cells(line.text, separator);
        if (cells.size() > heading.size()) {
            fail_at(path, line.number,
                    fmt::format("this row has {} cells, and the heading {}", cells.size(),
                                heading.size()));
        }
        if (!is_empty_row(line) && !is_comment(line) && cells != heading) {
            cells.resize(heading.size());
            rows.push_back({line.number, cells[hz_column], cells[*db_column]});
        }
    }
    EqCurve curve;
    curve.graphics = {curve_of_rows(rows, path, eq_limits::highest_gain_db)};
    curve.gain_db = std::min(
        0.0, -std::ranges::max(curve.graphics[0].points, {}, &GraphicEq::Point::gain_db).gain_db);
    return curve;
}

bool is_measured_response(std::span<const EqLine> lines) {
    return 2 * static_cast<std::size_t>(std::ranges::count_if(
                   lines,
                   [](const EqLine& line) {
                       return is_data_row(line) &&
                              split_cells(line.text, separator_of(line.text)).size() <= 3;
                   })) >
           lines.size();
}

GraphicEq read_microphone_file(const std::string& path) {
    // Some files give the sound pressure level that the microphone reported.
    constexpr double highest_level_db = 150;
    const std::vector<EqLine> lines = split_lines(plain_text(read_file(path), path));
    const auto first = std::ranges::find_if(lines, is_data_row);
    const char separator = first != lines.end() ? separator_of(first->text) : ' ';
    const std::size_t columns =
        first != lines.end() ? split_cells(first->text, separator).size() : 0;

    const auto refuse_row = [&path](const EqLine& line) {
        fail_at(path, line.number,
                fmt::format("{} is not a frequency, a gain and perhaps a phase", cite(line.text)));
    };
    std::optional<std::size_t> hz_column;
    std::optional<std::size_t> db_column;
    for (const EqLine& line : std::span(lines.begin(), first)) {
        const Cells heading = split_cells(line.text, separator);
        const auto hz = column_with(heading, {"freq", "hz"});
        const auto db = column_with(heading, {"db", "gain", "spl", "mag", "level", "ampl"});
        if (heading.size() == columns && hz && db) {
            hz_column = hz;
            db_column = db;
        }
        if (&line == &*std::prev(first) && is_damaged_row(line, separator, columns)) {
            refuse_row(line);
        }
    }
    std::vector<TableRow> rows;
    for (const EqLine& line : std::span(first, lines.end())) {
        if (is_empty_row(line) || is_comment(line) ||
            (!is_data_row(line) && line.text.find_first_of(";\"") == 0)) {
            continue;
        }
        Cells cells = split_cells(line.text, separator_of(line.text));
        if (!hz_column) {
            cells.erase(cells.begin(), std::ranges::find_if_not(cells, [](const std::string& cell) {
                            return cell.empty();
                        }));
        }
        if (hz_column ? cells.size() != columns : cells.size() < 2 || cells.size() > 3) {
            refuse_row(line);
        }
        rows.push_back({line.number, cells[hz_column.value_or(0)], cells[db_column.value_or(1)]});
    }
    return curve_of_rows(rows, path, highest_level_db);
}

}  // namespace upmix
