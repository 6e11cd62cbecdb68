#include "results/page.hpp"

#include "model/text.hpp"

namespace islet {

void drop_empty_traces(Chart& chart) {
    std::erase_if(chart.traces, [](Trace const& trace) {
        return std::ranges::all_of(trace.values, [](double value) { return std::abs(value) < 1e-4; });
    });
}

std::string heading_text(TableColumn const& column) {
    return column.unit.empty() ? column.label : column.label + " (" + column.unit + ")";
}

std::string cell_text(Cell const& cell, TableColumn const& column) {
    auto const* number = std::get_if<double>(&cell);
    return number ? fixed(*number, column.decimals) : std::get<std::string>(cell);
}

} // namespace islet
