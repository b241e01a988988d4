#include "tests/bench/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace upmix::bench {
namespace {

// In pixels.
constexpr double plot_width = 820;
constexpr double label_width = 330;
constexpr double bars_width = 420;
constexpr double line_height = 20;
constexpr double bar_height = 13;
constexpr double letter_width = 7;

// Told apart with any common colour blindness.
constexpr std::array colours{"#0072b2", "#56b4e9", "#d55e00", "#e69f00", "#009e73"};

std::string svg_text(double x, double y, std::string_view text, std::string_view attributes = "") {
    std::string escaped;
    for (const char letter : text) {
        escaped += letter == '&' ? "&amp;" : letter == '<' ? "&lt;" : std::string(1, letter);
    }
    return fmt::format("<text x='{:.0f}' y='{:.0f}' {}>{}</text>\n", x, y, attributes, escaped);
}

std::string svg_bar(double x, double y, double width, std::size_t column) {
    return fmt::format("<rect x='{:.1f}' y='{:.0f}' width='{:.1f}' height='{}' fill='{}'/>\n", x, y,
                       width, bar_height - 1, colours.at(column));
}

}  // namespace

void Table::add_column(const std::string& name, const Figures& figures) {
    columns.push_back(name);
    rows.resize(figures.size());
    for (std::size_t n = 0; n < figures.size(); ++n) {
        rows[n].label = figures[n].label;
        rows[n].values.push_back(figures[n].value);
    }
}

std::string as_markdown(const Table& table) {
    std::string text =
        fmt::format("| {} | {} |\n|---|", table.title, fmt::join(table.columns, " | "));
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        text += "--:|";
    }
    for (const Table::Row& row : table.rows) {
        text += fmt::format("\n| {} |", row.label);
        for (const double value : row.values) {
            text += fmt::format(" {:.{}f} |", value, table.decimals);
        }
    }
    return text + '\n';
}

std::string as_svg(const Table& table) {
    double least = 0;
    double most = 1e-9;
    for (const Table::Row& row : table.rows) {
        least = std::min(least, std::ranges::min(row.values));
        most = std::max(most, std::ranges::max(row.values));
    }
    const auto x_of = [&](double value) {
        return label_width + bars_width * (value - least) / (most - least);
    };

    double y = 1.3 * line_height;
    std::string body = svg_text(10, y, table.title, "font-size='15' font-weight='bold'");
    y += line_height / 2;
    double x = 10;
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
        const std::string& name = table.columns[column];
        body += svg_bar(x, y, bar_height, column) + svg_text(x + line_height, y + 11, name);
        x += 2 * line_height + letter_width * static_cast<double>(name.size());
    }
    y += 1.5 * line_height;
    for (const Table::Row& row : table.rows) {
        const double middle = y + bar_height * static_cast<double>(row.values.size()) / 2;
        body += svg_text(label_width - 10, middle + 4, row.label, "text-anchor='end'");
        for (std::size_t column = 0; column < row.values.size(); ++column, y += bar_height) {
            const double value = row.values[column];
            const double left = x_of(std::min(value, 0.0));
            const double right = x_of(std::max(value, 0.0));
            body += svg_bar(left, y, right - left, column) +
                    svg_text(right + 4, y + 10, fmt::format("{:.{}f}", value, table.decimals),
                             "font-size='11'");
        }
        y += line_height / 2;
    }
    return fmt::format(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{:.0f}' "
        "font-family='sans-serif' font-size='12'>\n"
        "<rect width='100%' height='100%' fill='white'/>\n{}</svg>\n",
        plot_width, y, body);
}

}  // namespace upmix::bench
