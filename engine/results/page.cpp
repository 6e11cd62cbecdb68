#include "results/page.hpp"

#include "model/text.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace islet {

void drop_empty_traces(Chart& chart) {
    std::erase_if(chart.traces, [](Trace const& trace) {
        return std::ranges::all_of(trace.values, [](double value) { return std::abs(value) < least_shown; });
    });
}

int decimals_for(double value) {
    double const size = std::abs(value);
    return size >= 1e4 || size == 0 ? 0 : (size >= 10 ? 2 : 4);
}

std::vector<bool> numeric_columns(Table const& table) {
    std::vector<bool> is_numeric(table.columns.size());
    for (auto const& row : table.rows)
        for (std::size_t column = 0; column < row.size(); ++column)
            is_numeric[column] = is_numeric[column] || std::holds_alternative<double>(row[column]);
    return is_numeric;
}

std::string heading_text(TableColumn const& column) {
    return column.unit.empty() ? column.label : column.label + " (" + column.unit + ")";
}

std::string cell_text(Cell const& cell, TableColumn const& column) {
    auto const* number = std::get_if<double>(&cell);
    if (!number)
        return std::get<std::string>(cell);
    if (column.decimals == as_entered)
        return exact(parse_number(fmt::format("{:.7g}", *number)).value_or(*number));
    return fixed(*number, column.decimals == adaptive_decimals ? decimals_for(*number) : column.decimals);
}

} // namespace islet
