#include "io/series/table_series.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/meter_readings.hpp"
#include "io/series/register_sum.hpp"
#include "io/series/timeline.hpp"
#include "io/series/value_columns.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <set>
#include <span>
#include <utility>

namespace islet {
namespace {

bool names_a_total(std::string_view cell) {
    std::string const word = cell.size() > 40 ? "" : folded(cell);
    return std::ranges::any_of(std::array{"total", "subtotal", "grand total", "sum", "gesamt", "average",
                                          "mean", "mittel", "max", "min", "合计"},
                               [&](char const* label) { return word.starts_with(label); });
}

/// Loggers write the likes of -9999 for "no value".
bool is_missing_code(double value) {
    return value == -999 || value == -9999 || value == -99999 || value == -999.9 || value == -9999.9 ||
           value == -9900;
}

class ColumnReader {
public:
    ColumnReader(Sheet const& sheet, SeriesOptions const& options)
        : sheet_{sheet}, options_{options}, layout_{Layout::of(sheet)}, stamps_{sheet, layout_, options},
          timeline_{sheet, layout_, stamps_, options}, series_{.notes = layout_.notes},
          filter_{sheet, layout_, options.where},
          columns_{choose_columns(layout_, stamps_, filter_, options.column, series_.notes)},
          column_{columns_.front()} {}

    TimeSeries read(RunControl const& control) {
        series_.name = fmt::format(
            "{}",
            fmt::join(mapped<std::string>(columns_, [&](std::size_t column) { return name_of(column); }),
                      " + "));
        settle_decimal_mark();
        settle_unit();
        add_up_columns();
        read_rows(control);
        if (stamps_.exist())
            timeline_.finish(series_);
        else
            settle_step_without_stamps();
        take_out_missing_codes();
        if (are_meter_readings(series_, options_)) {
            start_at_first_reading();
            take_rises(series_, options_.fill);
        } else if (!options_.file_step_min) {
            widen_sparse_values(series_);
        }
        fill_gaps(series_, options_.fill);
        series_.ratings_kw =
            peak_kw_in(series_.name).empty() ? layout_.preamble.ratings_kw : peak_kw_in(series_.name);
        list_columns();
        if (series_.name == "Value" && filter_.column() && name_of(*filter_.column()) == "Channel")
            series_.name = listed(filter_.parts());
        return std::move(series_);
    }

private:
    std::string const& name_of(std::size_t column) const { return layout_.columns[column].name; }

    void settle_unit() {
        FoundUnit const found = find_unit(sheet_, layout_, filter_, column_);
        unit_column_ = found.column;
        if (options_.unit.empty())
            doubt_factors(layout_, column_, series_.notes);
        series_.unit = options_.unit.empty() ? found.unit.value_or(SeriesUnit{}) : unit_named(options_.unit);
        if (!options_.unit.empty() && found.unit && found.unit->symbol != series_.unit.symbol)
            add_line(series_.notes, "Warning: the unit is taken as {}, as asked, though the file says {}.",
                     series_.unit.symbol, found.unit->symbol);
        else if (options_.unit.empty() && found.unit)
            add_line(series_.notes, "The unit is {}{}, as {}.", found.unit->symbol,
                     found.unit->is_amount() ? " in each step" : "", found.source);
        else if (options_.unit.empty())
            series_.notes.emplace_back(
                "The file names no unit. A project needs one, or a peak or yearly energy to scale to.");
        for (std::size_t const other : std::span{columns_}.subspan(1))
            if (auto const unit = find_unit(sheet_, layout_, filter_, other).unit;
                unit.value_or(SeriesUnit{}).symbol != found.unit.value_or(SeriesUnit{}).symbol &&
                options_.unit.empty())
                throw AmbiguousInput{"column",
                                     {"NAME"},
                                     "{} and {} are not in one unit, so they cannot be added.",
                                     in_quotes(name_of(column_)),
                                     in_quotes(name_of(other))};
        bool const is_priced = series_.unit.quantity >= Quantity::price ||
                               lower_case(series_.name).find("price") != std::string::npos;
        if (filter_.parts().size() > 1 && (is_priced || !stamps_.exist()))
            throw AmbiguousInput{
                "where",
                mapped<std::string>(
                    filter_.parts(),
                    [&](std::string const& part) { return name_of(*filter_.column()) + "=" + part; }),
                "{} fits several kinds of row, and only powers and energies with stamps can be added.",
                in_quotes(options_.where)};
    }

    void add_up_columns() {
        if (columns_.size() == 1)
            return;
        std::set<std::size_t> has_counted;
        Cells cells;
        for (std::size_t row = layout_.first_row; row < sheet_.size(); ++row) {
            sheet_.split(row, cells);
            for (std::size_t const column : columns_) {
                double const value =
                    filter_.part_of(cells) ? value_in(cells, column).value_or(std::nan("")) : std::nan("");
                // A register that has counted something does not read 0, unless it begins again.
                bool const is_dropout = options_.cumulative && value == 0 && has_counted.contains(column);
                if (value > 0)
                    has_counted.insert(column);
                column_sum_.add(row, is_missing_code(value) || is_dropout ? std::nan("") : value);
            }
        }
        add_line(series_.notes, "The columns {} are added.",
                 listed(mapped<std::string>(columns_,
                                            [&](std::size_t column) { return in_quotes(name_of(column)); })));
    }

    /// A reading is taken at its stamp, whatever the stamps of steps would mean.
    void start_at_first_reading() {
        series_.start_min += timeline_.lag_min();
        if (series_.standard_start_min)
            *series_.standard_start_min += timeline_.lag_min();
        std::erase_if(series_.notes, [](std::string const& note) { return note.starts_with("Stamps in "); });
    }

    void list_columns() {
        Cells const first = sheet_.cells(layout_.first_row);
        for (std::size_t index = 0; index < layout_.columns.size(); ++index) {
            std::string use;
            if (std::ranges::count(columns_, index) > 0)
                use = columns_.size() > 1 ? "Values, added" : "Values";
            else if (stamps_.uses(index))
                use = "Time";
            else if (index == filter_.column())
                use = "Picks the rows";
            else if (index == unit_column_)
                use = "Unit";
            else if (index == stamps_.local_column() && series_.utc_offset_min == 0 &&
                     series_.standard_start_min)
                use = "The site's clock";
            series_.columns.push_back({name_of(index), cell_text(cell_at(first, index)), use});
        }
    }

    void settle_decimal_mark() {
        DecimalEvidence evidence;
        Cells cells;
        // The column's own cells come first, and the others only if those leave it open.
        for (std::size_t row = layout_.first_row; row < sheet_.size() && !options_.decimal; ++row) {
            sheet_.split(row, cells);
            for (std::size_t const column : columns_)
                evidence.add(number_and_unit(cell_at(cells, column)).first);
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
    std::optional<double> value_in(Cells const& cells, std::size_t column) const {
        std::string_view const cell = cell_at(cells, column), example = layout_.columns[column].example;
        // In a workbook, a bare 0.85 among percentages could be either.
        if (auto const number = read_number(cell, mark_))
            return *number != 0 && example.ends_with('%') && !sheet_.name().empty() ? std::nullopt : number;
        if (is_missing(cell))
            return std::nan("");
        auto const [number, unit] = number_and_unit(cell);
        return !unit.empty() && unit == number_and_unit(example).second ? read_number(number, mark_)
                                                                        : std::nullopt;
    }

    /// The first of the chosen columns that holds no number in this row.
    std::optional<std::size_t> faulty_column(Cells const& cells) const {
        auto const found =
            std::ranges::find_if(columns_, [&](std::size_t column) { return !value_in(cells, column); });
        return found == columns_.end() ? std::nullopt : std::optional{*found};
    }

    std::optional<double> value_of(Cells const& cells, std::size_t row) const {
        if (columns_.size() == 1)
            return value_in(cells, column_);
        return faulty_column(cells) ? std::nullopt : std::optional{tidy(column_sum_.at(row))};
    }

    /// A total, a repeated heading or a remark. Only the end of a table may hold other text.
    bool is_aside(Cells const& cells, bool lacks_stamp) const {
        std::string_view const cell = cell_at(cells, column_);
        if (cell_text(cell) == name_of(column_) && !is_number(cell))
            return true;
        // A title between blocks holds no value, so nothing is lost with it.
        if (lacks_stamp)
            return names_a_total(stamps_.text_in(cells)) || names_a_total(cells.front()) ||
                   cells.front().starts_with('#') ||
                   (!is_number(cell) && std::ranges::none_of(cells, is_number) &&
                    kind_of(cells.front()) == CellKind::text && !is_digit(cells.front().front()));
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
        std::size_t const column = faulty_column(cells).value_or(column_);
        std::string const text = lacks_stamp ? stamps_.text_in(cells) : cell_text(cell_at(cells, column));
        if (!has_stamp && is_aside(cells, lacks_stamp)) {
            left_out_.push_back(row);
            return;
        }
        if (lacks_stamp && value && is_missing(text) && kept_ > 0) {
            unstamped_.emplace_back(*value, row);
            return;
        }
        if (!lacks_stamp && !sheet_.name().empty() &&
            text.ends_with('%') != layout_.columns[column].example.ends_with('%') &&
            is_number(number_and_unit(text).first))
            throw InputError{"{}: only some cells of column {} are percentages. Give them all one format.",
                             sheet_.place(row), in_quotes(name_of(column))};
        std::string const cause =
            lacks_stamp
                ? fmt::format("{}: {} is not a date or a time. Correct it, or remove the row.",
                              sheet_.place(row), in_quotes(text))
                : fmt::format(
                      "{}: {} in column {} is not a number with a decimal {}. Correct it, or empty the cell.",
                      sheet_.place(row), in_quotes(text), in_quotes(name_of(column)),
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
            if (!filter_.part_of(cells))
                continue;
            auto const stamp = stamps_.exist() ? stamps_.read(cells) : std::nullopt;
            auto const value = value_of(cells, row);
            if (value && (stamp || (!stamps_.exist() && (cells.size() == 1 || !is_aside(cells, false)))))
                keep(cells, stamp, *value, row);
            else
                set_aside(cells, stamp.has_value(), value, row);
        }
        if (kept_ == 0)
            throw InputError{fault_.value_or("It has no rows of values. Check the export.")};
        if (filter_.parts().size() > 1)
            add_line(series_.notes, "The rows of {} are added, stamp by stamp.",
                     listed(mapped<std::string>(filter_.parts(), in_quotes)));
        if (filter_.column())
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
            timeline_.add(*stamp, value, row, filter_.part_of(cells).value_or(0));
            return;
        }
        blank_lines_ += series_.values.empty() ? 0 : sheet_.line(row) - sheet_.line(row - 1) - 1;
        series_.values.push_back(value);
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
        auto const hours = static_cast<double>(values.size() - 1) / 8760;
        if (double const first = values.front();
            !layout_.heading_row && (hours == 1 || hours == 2 || hours == 4 || values.size() == 8785) &&
            first == std::round(first) && (first == 0 || first == 1 || (first >= 1950 && first <= 2100))) {
            add_line(series_.notes,
                     "A whole year follows the first number, {}, so that is taken as a heading.", first);
            values.erase(values.begin());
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

    void take_out_missing_codes() {

        auto const codes = std::ranges::count_if(series_.values, is_missing_code);
        if (codes == 0 || std::ranges::any_of(series_.values, [&](double value) {
                return value < -500 && !is_missing_code(value);
            }))
            return;
        add_line(series_.notes, "{} of {:g} {} taken as missing.", counted(codes, "value", "values"),
                 *std::ranges::find_if(series_.values, is_missing_code), codes == 1 ? "was" : "were");
        std::ranges::replace_if(series_.values, is_missing_code, std::nan(""));
    }

    Sheet const& sheet_;
    SeriesOptions const& options_;
    Layout layout_;
    StampColumns stamps_;
    Timeline timeline_;
    TimeSeries series_;
    RowFilter filter_;
    std::vector<std::size_t> columns_;
    /// The first of those.
    std::size_t column_;
    RegisterSum column_sum_;
    std::optional<std::size_t> unit_column_;
    std::size_t kept_ = 0, blank_lines_ = 0;
    std::vector<std::size_t> left_out_;
    /// Values and their rows since the last stamp. If no stamp follows, they were totals.
    std::vector<std::pair<double, std::size_t>> unstamped_;
    std::optional<std::string> fault_;
    DecimalMark mark_ = DecimalMark::point;
};

} // namespace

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
    for (std::size_t column = 0; column < values.size(); ++column) {
        if (values[column].size() < 2 || values[column].size() > most_values)
            continue;
        auto const names = mapped<std::string>(values[column], cell_text);
        for (auto const& some : {shared_beginnings(names), names})
            for (auto const& value : some)
                choices.filters.push_back(layout.columns[column].name + "=" + value);
    }
    return choices;
}

TimeSeries read_column(Sheet const& sheet, SeriesOptions const& options, RunControl const& control) {
    return ColumnReader{sheet, options}.read(control);
}

} // namespace islet
