#pragma once

#include <string>
#include <vector>

namespace upmix::bench {

struct Figure {
    std::string label;
    double value;
};
using Figures = std::vector<Figure>;

struct Table {
    struct Row {
        std::string label;
        std::vector<double> values;  ///< One for each column.
    };

    /// Every column has the same labels in the same order.
    void add_column(const std::string& name, const Figures& figures);

    std::string title;
    std::vector<std::string> columns;
    int decimals = 1;
    std::vector<Row> rows{};
};

[[nodiscard]] std::string as_markdown(const Table& table);

/// A group of bars for each row, and a colour for each column.
[[nodiscard]] std::string as_svg(const Table& table);

}  // namespace upmix::bench
