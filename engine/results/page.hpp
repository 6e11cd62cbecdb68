#pragma once

#include "model/problem.hpp"

#include <map>
#include <variant>

// How a result is shown, as data. The screen and the command line draw it and know no study.
namespace islet {

/// Picks a colour: one for each technology.
enum class Tone { neutral, grid, generator, pv, wind, battery, truck, converter, load, shed, loss, limit };

enum class TraceStyle {
    /// Filled and stacked, positive values upward and negative ones downward; one value a period.
    area,
    /// One value a period.
    step,
    /// One value at each boundary between periods, the first and the last included.
    line,
    /// Like `step`, but dashed: a limit or a comparison.
    dashed,
    /// In an `xy` chart: a cloud of small dots, or a few large marks.
    dots,
    marks,
    /// In an `xy` chart: a line with a dot at each value.
    joined
};

struct Trace {
    std::string label;
    Tone tone = Tone::neutral;
    TraceStyle style = TraceStyle::step;
    std::vector<double> values;
    /// Selecting this element highlights the trace.
    ElementRef element;
    /// In an `xy` chart, where each value lies.
    std::vector<double> across;
    /// In an `xy` chart, the only period in which it is drawn; -1 for all.
    int period = -1;
    /// In a sweep, the number of the point that each value comes from.
    std::vector<int> points;
    bool operator==(Trace const&) const = default;
};

inline Trace xy_trace(std::string label, Tone tone, TraceStyle style, std::vector<double> across,
                      std::vector<double> values, int period = -1) {
    return {std::move(label), tone, style, std::move(values), {}, std::move(across), period};
}

/// A bus in a chart along the feeder.
struct FeederBus {
    std::string id;
    /// Its parent's position among the chart's buses; -1 at a source.
    int parent = -1;
    double distance = 0;
    double v_min_pu = 0, v_max_pu = 0;
    bool operator==(FeederBus const&) const = default;
};

enum class ChartKind {
    /// Traces against time.
    time,
    /// The buses' `v_pu` series against distance, in the period under the cursor.
    feeder,
    /// The same series as colour, by bus and period.
    map,
    /// One bar for each trace, from its only value.
    bars,
    /// A truck against time. The first trace is its place among `categories` at the start and then in each
    /// period, or -1 on the road; the second, its
    /// state of charge.
    route,
    /// The second trace against the first, with a point for each of `categories`.
    curve,
    /// Each trace against its own `across`. Traces that share a label share an entry of the legend.
    xy,
    /// A column for each of `categories`, with the `area` traces stacked in it and the others as lines.
    columns,
    /// The only trace as colour, by day and time of day.
    calendar,
    /// Colour in a grid. Each trace is a row, whose values lie in the `categories` that its `across` counts.
    heat,
    /// For each of `categories`, a bar from the third trace to the first, and one to the second.
    tornado
};

struct Chart {
    std::string id;
    std::string title;
    ChartKind kind = ChartKind::time;
    std::string value_label;
    std::string unit;
    std::vector<Trace> traces;
    std::vector<FeederBus> buses;
    std::vector<std::string> categories;
    /// Of an `xy` chart, with its unit.
    std::string across_label;
    /// Of an `xy` chart whose values are all positive.
    bool logarithmic = false;
    /// Of a `heat` chart, with its unit.
    std::string rows_label;
    /// Of a chart in colour: two values that its scale must reach, if any.
    std::vector<double> scale;
    bool operator==(Chart const&) const = default;
};

inline Chart xy_chart(std::string const& id, std::string const& title, std::string const& value_label,
                      std::string const& unit, std::string const& across_label,
                      std::vector<Trace> traces = {}) {
    return {id, title, ChartKind::xy, value_label, unit, std::move(traces), {}, {}, across_label};
}

/// For a column whose rows differ in scale: each number then gets the decimals that suit it.
inline constexpr int adaptive_decimals = -1;
/// For inputs, which are not rounded. No stored table has it.
inline constexpr int as_entered = -2;

struct TableColumn {
    std::string label;
    std::string unit;
    int decimals = 1;
    /// Its name for scripts, in a table that has one.
    std::string key;
    bool operator==(TableColumn const&) const = default;
};

using Cell = std::variant<std::string, double>;

struct Table {
    std::string title;
    std::vector<TableColumn> columns;
    std::vector<std::vector<Cell>> rows;
    /// Set where the table says what no series does, and so goes to scripts too.
    std::string key;
    bool operator==(Table const&) const = default;
};

inline Table script_table(std::string key, std::string title, std::vector<TableColumn> columns) {
    return {std::move(title), std::move(columns), {}, std::move(key)};
}

struct Headline {
    std::string label;
    std::string value;
    std::string detail;
    bool operator==(Headline const&) const = default;
};

/// A figure for each bus that holds at no time in particular, for the drawing.
struct BusMap {
    std::string label;
    std::string unit;
    std::map<std::string, double> values;
    bool operator==(BusMap const&) const = default;
};

struct Page {
    std::string verdict;
    std::vector<Headline> headlines;
    std::vector<Chart> charts;
    std::vector<Table> tables;
    BusMap bus_map;
    bool operator==(Page const&) const = default;
};

/// Those whose values are all zero.
void drop_empty_traces(Chart& chart);

/// As many as tell two runs apart at this magnitude.
int decimals_for(double value);
/// Which columns hold a number in some row.
std::vector<bool> numeric_columns(Table const& table);
std::string heading_text(TableColumn const& column);
std::string cell_text(Cell const& cell, TableColumn const& column);

} // namespace islet
