#pragma once

#include <string>
#include <vector>

namespace upmix::bench {

struct Table {
    struct Row {
        std::string label;
        std::vector<double> values;  ///< One for each column.
    };

    std::string title;
    std::vector<std::string> columns;
    int decimals = 1;
    std::vector<Row> rows{};
};

[[nodiscard]] std::string as_markdown(const Table& table);

/// A group of bars for each row, and a colour for each column.
[[nodiscard]] std::string as_svg(const Table& table);

}  // namespace upmix::bench
