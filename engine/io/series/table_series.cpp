#include "io/series/table_series.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/timeline.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace islet {
namespace {

bool names_a_total(std::string_view cell) {
    std::string const word = cell.size() > 40 ? "" : folded(cell);
    return std::ranges::any_of(std::array{"total", "subtotal", "grand total", "sum", "gesamt", "average",
                                          "mean", "mittel", "max", "min", "合计"},
                               [&](char const* label) { return word.starts_with(label); });
}

std::vector<std::size_t> value_columns(Layout const& layout, StampColumns const& stamps, bool with_empty) {
    std::vector<std::size_t> found;
    for (std::size_t index = 0; index < layout.columns.size(); ++index) {
        SheetColumn const& column = layout.columns[index];
        if (!stamps.uses(index) && (column.kind == CellKind::number ||
                                    (with_empty && column.kind == CellKind::missing && column.has_heading)))
            found.push_back(index);
    }
    return found;
}

class ColumnReader {
public:
    ColumnReader(Sheet const& sheet, SeriesOptions const& options)
        : sheet_{sheet}, options_{options}, layout_{Layout::of(sheet)}, stamps_{sheet, layout_, options},
          timeline_{sheet, layout_, stamps_, options} {}

    TimeSeries read(RunControl const& control) {
        series_.notes = layout_.notes;
        choose_column();
        choose_filter();
        settle_decimal_mark();
        read_rows(control);
        settle_unit();
        if (stamps_.exist())
            timeline_.finish(series_);
        else
            settle_step_without_stamps();
        take_out_missing_codes();
        if (options_.cumulative)
            take_differences();
        fill_gaps(series_, options_.fill);
        remark_on_values();
        return std::move(series_);
    }

private:
    void choose_column() {
        if (!options_.column.empty()) {
            column_ = find_column(names_of(layout_.columns), options_.column, "column");
        } else {
            auto candidates = value_columns(layout_, stamps_, false);
            std::size_t const all = candidates.size();
            auto const narrow_to = [&](auto is_likely) {
                if (std::ranges::any_of(candidates, is_likely))
                    std::erase_if(candidates, std::not_fn(is_likely));
            };
            auto names = mapped<std::string>(
                candidates, [&](std::size_t const index) { return layout_.columns[index].name; });
            narrow_to([&](std::size_t index) {
                return !layout_.columns[index].is_counter || layout_.columns[index].unit.has_value();
            });
            // With several quantities, the one that happens to name its unit is no likelier than the rest.
            if (all == 2)
                narrow_to([&](std::size_t index) {
                    return layout_.columns[index].unit &&
                           layout_.columns[index].unit->quantity < Quantity::share;
                });
            if (candidates.empty())
                throw InputError{"No column holds numbers besides the stamps. Check the export."};
            if (candidates.size() > 1)
                throw AmbiguousInput{"column", names, "{} columns hold numbers, and one must be chosen.",
                                     all};
            column_ = candidates.front();
            if (all > 1)
                add_line(series_.notes, "Of the columns {}, {} was taken.", listed(names),
                         in_quotes(layout_.columns[column_].name));
        }
        series_.name = layout_.columns[column_].name;
        if (stamps_.uses(column_))
            throw AmbiguousInput{"column", {"NAME"}, "Column {} holds the stamps.", in_quotes(series_.name)};
    }

    void choose_filter() {
        if (options_.where.empty())
            return;
        std::size_t const equals = options_.where.find('=');
        if (equals == std::string::npos)
            throw AmbiguousInput{"where",
                                 {"COLUMN=VALUE"},
                                 "{} does not name a column and a value.",
                                 in_quotes(options_.where)};
        filter_column_ =
            find_column(names_of(layout_.columns), trimmed(options_.where.substr(0, equals)), "where");
        filter_value_ = folded(options_.where.substr(equals + 1));
    }

    bool passes_filter(Cells const& cells) {
        if (!filter_column_)
            return true;
        std::string_view const cell = cell_at(cells, *filter_column_);
        auto const [verdict, is_new] = filter_verdicts_.try_emplace(cell);
        if (is_new)
            verdict->second = folded(cell_text(cell)) == filter_value_;
        return verdict->second;
    }

    void settle_decimal_mark() {
        DecimalEvidence evidence;
        Cells cells;
        // The column's own cells come first, and the others only if those leave it open.
        for (std::size_t row = layout_.first_row; row < sheet_.size() && !options_.decimal; ++row) {
            sheet_.split(row, cells);
            evidence.add(number_and_unit(cell_at(cells, column_)).first);
            if (evidence.is_ample())
                break;
        }
        for (std::size_t row = layout_.first_row; row < sheet_.size() && evidence.is_open(); ++row) {
            sheet_.split(row, cells);
            for (std::size_t column = 0; column < std::min(cells.size(), layout_.columns.size()); ++column)
                if (layout_.columns[column].kind == CellKind::number)
                    evidence.add(cells[column]);
        }
        mark_ = options_.decimal ? *options_.decimal : evidence.verdict(sheet_.separator());
        std::string const separator = separator_name(sheet_.separator());
        series_.notes.insert(
            series_.notes.begin(),
            fmt::format("{}umbers have a decimal {}.",
                        separator.empty() ? "N" : "Columns are separated by " + separator + ", and n",
                        mark_ == DecimalMark::point ? "point" : "comma"));
    }

    /// NaN if the cell says that there is no value; nothing if it holds something else.
    std::optional<double> value_in(std::string_view cell) const {
        if (auto const number = read_number(cell, mark_))
            return number;
        if (is_missing(cell))
            return std::nan("");
        auto const [number, unit] = number_and_unit(cell);
        return !unit.empty() && unit == number_and_unit(layout_.columns[column_].example).second
                   ? read_number(number, mark_)
                   : std::nullopt;
    }

    /// A total, a repeated heading or a remark. Only the end of a table may hold other text.
    bool is_aside(Cells const& cells, bool lacks_stamp) const {
        std::string_view const cell = cell_at(cells, column_);
        if (cell_text(cell) == series_.name && !is_number(cell))
            return true;
        if (lacks_stamp)
            return names_a_total(stamps_.text_in(cells)) || names_a_total(cells.front()) ||
                   cells.front().starts_with('#');
        for (std::size_t column = 0; column < std::min(cells.size(), layout_.columns.size()); ++column) {
            SheetColumn const& usual = layout_.columns[column];
            bool const is_label =
                column != column_ && kind_of(cells[column]) == CellKind::text && names_a_total(cells[column]);
            if (is_label && (usual.kind != CellKind::text ||
                             (folded(cells[column]).starts_with("total") && cells[column] != usual.example)))
                return true;
        }
        return false;
    }

    /// Rows that are no data are set aside. Text may end a table, but is a fault if more data follows it.
    void set_aside(Cells const& cells, bool has_stamp, std::optional<double> value, std::size_t row) {
        bool const lacks_stamp = stamps_.exist() && !has_stamp;
        std::string const text = lacks_stamp ? stamps_.text_in(cells) : cell_text(cell_at(cells, column_));
        if (!has_stamp && is_aside(cells, lacks_stamp)) {
            left_out_.push_back(row);
            return;
        }
        if (lacks_stamp && value && is_missing(text) && kept_ > 0) {
            unstamped_.emplace_back(*value, row);
            return;
        }
        std::string const cause =
            lacks_stamp
                ? fmt::format("{}: {} is not a date or a time. Correct it, or remove the row.",
                              sheet_.place(row), in_quotes(text))
                : fmt::format(
                      "{}: {} in column {} is not a number with a decimal {}. Correct it, or empty the cell.",
                      sheet_.place(row), in_quotes(text), in_quotes(series_.name),
                      mark_ == DecimalMark::point ? "point" : "comma");
        std::size_t const first_digit = text.find_first_of("0123456789");
        if (has_stamp || first_digit == 0 || (!lacks_stamp && first_digit != std::string::npos))
            throw InputError{cause};
        fault_ = fault_.value_or(cause);
        left_out_.push_back(row);
    }

    void read_rows(RunControl const& control) {
        Cells cells;
        for (std::size_t row = layout_.first_row; row < sheet_.size(); ++row) {
            if (row % 4096 == 0)
                control.throw_if_stopped();
            sheet_.split(row, cells);
            if (!passes_filter(cells))
                continue;
            auto const stamp = stamps_.exist() ? stamps_.read(cells) : std::nullopt;
            auto const value = value_in(cell_at(cells, column_));
            if (value && (stamp || (!stamps_.exist() && (cells.size() == 1 || !is_aside(cells, false)))))
                keep(cells, stamp, *value, row);
            else
                set_aside(cells, stamp.has_value(), value, row);
        }
        if (kept_ == 0)
            refuse_as_empty();
        if (filter_column_)
            add_line(series_.notes, "{} with {} were kept.", counted(kept_, "row", "rows"), options_.where);
        for (auto const& [value, row] : unstamped_)
            left_out_.push_back(row);
        auto lines = mapped<std::string>(
            left_out_, [&](std::size_t const row) { return std::to_string(sheet_.line(row)); });
        if (!lines.empty())
            add_line(series_.notes, "Left out as totals, headings or remarks: {} {}.",
                     lines.size() == 1 ? "line" : "lines", listed(lines, 4));
    }

    void keep(Cells const& cells, std::optional<Stamp> const& stamp, double value, std::size_t row) {
        if (fault_)
            throw InputError{*fault_};
        ++kept_;
        for (auto const& [earlier_value, earlier_row] : std::exchange(unstamped_, {}))
            timeline_.add_unstamped(earlier_value, earlier_row);
        if (cells.size() > layout_.columns.size() &&
            filled_count({cells.begin() + std::ssize(layout_.columns), cells.end()}) > 0 &&
            sheet_.name().empty())
            throw InputError{"{} has more cells than the rows above it. Remove the extra "
                             "separator, or quote the cell that holds it.",
                             sheet_.place(row)};
        if (std::abs(value) > 1e30)
            throw InputError{"{}: {:g} is too large to be a measurement. Correct it, or empty the cell.",
                             sheet_.place(row), value};
        if (stamp) {
            timeline_.add(*stamp, value, row);
            return;
        }
        blank_lines_ += series_.values.empty() ? 0 : sheet_.line(row) - sheet_.line(row - 1) - 1;
        series_.values.push_back(value);
    }

    [[noreturn]] void refuse_as_empty() const {
        if (!filter_column_ || fault_)
            throw InputError{fault_.value_or("It has no rows of values. Check the export.")};
        std::vector<std::string> filters;
        filters.reserve(filter_verdicts_.size());
        for (auto const& [value, verdict] : filter_verdicts_)
            filters.push_back(layout_.columns[*filter_column_].name + "=" + cell_text(value));
        throw AmbiguousInput{"where", filters, "No row has {}.", in_quotes(options_.where)};
    }

    void settle_unit() {
        auto const names = names_of(layout_.columns);
        auto found = layout_.columns[column_].unit;
        std::string const currency = currency_named(
            series_.name.substr(series_.name.size() - std::min<std::size_t>(3, series_.name.size())));
        char const* source = "the file says";
        if (!found && !currency.empty() &&
            std::ranges::any_of(names, [](std::string const& name) { return folded(name) == "pricearea"; })) {
            found = parse_unit(currency + "/MWh");
            source = "Energinet publishes prices";
        }
        for (auto const& column : layout_.columns)
            if (std::string const name = folded(column.name);
                !found && (name == "unit" || name == "units" || name == "uom" || name == "einheit"))
                found = unit_in_rows(static_cast<std::size_t>(&column - layout_.columns.data()));
        series_.unit = options_.unit.empty() ? found.value_or(SeriesUnit{}) : unit_named(options_.unit);
        if (!options_.unit.empty() && found && found->symbol != series_.unit.symbol)
            add_line(series_.notes, "The unit is taken as {}, as asked, though the file says {}.",
                     series_.unit.symbol, found->symbol);
        else if (options_.unit.empty())
            series_.notes.push_back(
                found
                    ? fmt::format("The unit is {}{}, as {}.", found->symbol,
                                  found->is_amount() ? " in each step" : "", source)
                    : "The file names no unit. A project needs one, or a peak or yearly energy to scale to.");
    }

    /// From a column of units, which must agree.
    std::optional<SeriesUnit> unit_in_rows(std::size_t column) {
        std::set<std::string_view> units;
        Cells cells;
        for (std::size_t row = layout_.first_row; row < sheet_.size() && units.size() < 2; ++row) {
            sheet_.split(row, cells);
            if (passes_filter(cells) && !cell_at(cells, column).empty() && is_number(cell_at(cells, column_)))
                units.insert(cells[column]);
        }
        if (units.size() > 1)
            throw AmbiguousInput{"where",
                                 {fmt::format("{}={}", layout_.columns[column].name, *units.begin())},
                                 "The rows are in different units, {} and {}.",
                                 in_quotes(*units.begin()),
                                 in_quotes(*units.rbegin())};
        return units.empty() ? std::nullopt : parse_unit(*units.begin());
    }

    void settle_step_without_stamps() {
        auto& values = series_.values;
        double const others = std::accumulate(values.begin(), values.end() - 1, 0.0);
        if (values.size() > 12 && others != 0 &&
            std::abs(values.back() - others) < solver_tolerance * std::abs(others)) {
            values.pop_back();
            series_.notes.emplace_back(
                "The last value is the sum of the others, and was left out as a total.");
        }
        if (blank_lines_ > 0)
            add_line(series_.notes, "{} between the values {} passed over, and not taken as missing.",
                     counted(blank_lines_, "line", "lines"), blank_lines_ == 1 ? "was" : "were");
        if (options_.file_step_min) {
            series_.step_min = static_cast<int>(*options_.file_step_min);
            return;
        }
        for (int const step_min : {60, 30, 20, 15, 10, 5, 1}) {
            series_.step_min = step_min;
            if (std::int64_t const length = series_.length_min();
                length == 365 * minutes_a_day || length == 366 * minutes_a_day ||
                (length == minutes_a_day && step_min == 60)) {
                add_line(series_.notes, "There are no stamps. {} are taken as one {} at steps of {}.",
                         counted(values.size(), "value", "values"), length == minutes_a_day ? "day" : "year",
                         duration_text(step_min));
                return;
            }
        }
        throw AmbiguousInput{"file_step_min",
                             {"60", "15"},
                             "There are no stamps, and {} make no whole year, so the step is not known.",
                             counted(values.size(), "value", "values")};
    }

    /// Loggers write the likes of -9999 for "no value".
    void take_out_missing_codes() {
        auto const is_code = [](double value) {
            return value == -999 || value == -9999 || value == -99999 || value == -999.9 ||
                   value == -9999.9 || value == -9900;
        };
        auto const codes = std::ranges::count_if(series_.values, is_code);
        if (codes == 0 || std::ranges::any_of(series_.values,
                                              [&](double value) { return value < -500 && !is_code(value); }))
            return;
        add_line(series_.notes, "{} of {:g} {} taken as missing.", counted(codes, "value", "values"),
                 *std::ranges::find_if(series_.values, is_code), codes == 1 ? "was" : "were");
        std::ranges::replace_if(series_.values, is_code, std::nan(""));
    }

    void take_differences() {
        auto& values = series_.values;
        if (!series_.unit.is_amount())
            throw AmbiguousInput{"unit", {"kWh", "MWh"}, "Meter readings must be in a unit of energy."};
        if (values.size() < 2)
            throw InputError{"Meter readings need two rows at least."};
        // A missing reading loses no energy, so a straight line through the readings is the one fair filling.
        fill_gaps(series_, options_.fill == GapFill::none ? GapFill::none : GapFill::linear);
        if (auto const fall = std::ranges::is_sorted_until(values); fall != values.end())
            throw InputError{"Reading {} is lower than the one before, as when a meter is "
                             "changed. Correct it, or split the file there.",
                             fall - values.begin() + 1};
        std::adjacent_difference(values.begin(), values.end(), values.begin());
        values.erase(values.begin());
        series_.notes.emplace_back(
            "The values are meter readings. Each step has the rise from one reading to the next.");
    }

    void remark_on_values() {
        auto const& values = series_.values;
        if (series_.unit.is_amount() && !options_.cumulative && values.size() >= 24 &&
            std::ranges::is_sorted(values) && values.back() > values.front())
            series_.notes.emplace_back("The values never fall. They are taken as the energy of each step; if "
                                       "they are cumulative meter readings, say so.");
    }

    Sheet const& sheet_;
    SeriesOptions const& options_;
    Layout layout_;
    StampColumns stamps_;
    Timeline timeline_;
    TimeSeries series_;
    std::size_t column_ = 0, kept_ = 0, blank_lines_ = 0;
    std::vector<std::size_t> left_out_;
    /// Values and their rows since the last stamp. If no stamp follows, they were totals.
    std::vector<std::pair<double, std::size_t>> unstamped_;
    std::optional<std::string> fault_;
    DecimalMark mark_ = DecimalMark::point;
    std::optional<std::size_t> filter_column_;
    std::string filter_value_;
    std::map<std::string_view, bool> filter_verdicts_;
};

} // namespace

SeriesUnit unit_named(std::string const& text) {
    if (auto const unit = parse_unit(text))
        return *unit;
    throw AmbiguousInput{"unit",
                         {"kW", "MW", "kWh", "EUR/MWh", "share"},
                         "{} is not a unit that Islet knows.",
                         in_quotes(text)};
}

SeriesChoices choices_in(Sheet const& sheet, SeriesOptions const& options) {
    constexpr std::size_t most_values = 40, rows_searched = 50'000;
    Layout const layout = Layout::of(sheet);
    SeriesChoices choices{.time_columns = names_of(layout.columns)};
    for (std::size_t const index : value_columns(layout, {sheet, layout, options}, true))
        choices.columns.push_back(layout.columns[index].name);
    std::vector<std::set<std::string_view>> values(layout.columns.size());
    Cells cells;
    // Spread over the file, since zones may come one after another. The stride is odd, so as not to fall in
    // with them.
    for (std::size_t row = layout.first_row; row < sheet.size(); row += (sheet.size() / rows_searched) | 1U) {
        sheet.split(row, cells);
        for (std::size_t column = 0; column < std::min(cells.size(), values.size()); ++column)
            if (layout.columns[column].kind == CellKind::text && values[column].size() <= most_values &&
                !cells[column].empty())
                values[column].insert(cells[column]);
    }
    for (std::size_t column = 0; column < values.size(); ++column)
        if (values[column].size() > 1 && values[column].size() <= most_values)
            for (auto const value : values[column])
                choices.filters.push_back(layout.columns[column].name + "=" + cell_text(value));
    return choices;
}

TimeSeries read_column(Sheet const& sheet, SeriesOptions const& options, RunControl const& control) {
    return ColumnReader{sheet, options}.read(control);
}

} // namespace islet
