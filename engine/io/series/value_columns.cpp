#include "io/series/value_columns.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/table/numbers.hpp"

#include <QRegularExpression>

#include <set>

namespace islet {
namespace {

std::size_t likeliest_column(Layout const& layout, StampColumns const& stamps, RowFilter const& filter,
                             Notes& notes) {
    auto candidates = value_columns(layout, stamps, filter.column().has_value());
    std::erase_if(candidates, [&](std::size_t index) {
        return filter.column() && (index == filter.column() || !filter.has_numbers_in(index));
    });
    if (candidates.empty())
        throw InputError{"No column holds numbers besides the stamps. Check the export."};
    auto const narrow_to = [&](auto is_likely) {
        auto const fits = [&](std::size_t index) { return is_likely(layout.columns[index]); };
        if (std::ranges::any_of(candidates, fits))
            std::erase_if(candidates, std::not_fn(fits));
    };
    narrow_to([](SheetColumn const& column) { return column.unit || !names_an_identifier(column.name); });
    auto const names =
        mapped<std::string>(candidates, [&](std::size_t index) { return layout.columns[index].name; });
    narrow_to([](SheetColumn const& column) { return column.unit || !column.is_counter; });
    // With several quantities, the one that happens to name its unit is no likelier than the rest.
    if (names.size() == 2)
        narrow_to(
            [](SheetColumn const& column) { return column.unit && column.unit->quantity < Quantity::share; });
    if (candidates.size() > 1)
        throw AmbiguousInput{"column", names, "{} columns hold numbers, and one must be chosen.",
                             names.size()};
    if (names.size() > 1)
        add_line(notes, "Of the columns {}, {} was taken.", listed(names),
                 in_quotes(layout.columns[candidates.front()].name));
    return candidates.front();
}

/// "kWh", or "Active import (kW)".
std::optional<SeriesUnit> unit_in_cell(std::string_view cell) {
    auto unit = parse_unit(cell);
    return unit || cell.find_first_of("([") == std::string_view::npos ? unit : unit_in_heading(cell);
}

/// A column of units follows the values that it is about, or else is the nearest before them.
std::optional<std::size_t> unit_column_for(Layout const& layout, std::size_t values) {
    std::optional<std::size_t> found;
    for (std::size_t index = 0; index < layout.columns.size() && !(found > values); ++index) {
        SheetColumn const& column = layout.columns[index];
        // A lone letter in a column of another name is a flag, such as W for a true value.
        if (column.kind == CellKind::text && (names_units(column.name) || column.example.size() > 1) &&
            unit_in_cell(column.example))
            found = index;
    }
    return found;
}

/// The rows that are read must agree.
std::optional<SeriesUnit> unit_in_rows(Sheet const& sheet, Layout const& layout, RowFilter const& filter,
                                       std::size_t values, std::size_t column) {
    constexpr std::size_t most_kinds = 40;
    std::set<std::string_view> texts;
    Cells cells;
    for (std::size_t row = layout.first_row; row < sheet.size() && texts.size() < most_kinds; ++row) {
        sheet.split(row, cells);
        if (filter.part_of(cells) && !cell_at(cells, column).empty() && is_number(cell_at(cells, values)))
            texts.insert(cells[column]);
    }
    auto unit = texts.empty() ? std::nullopt : unit_in_cell(*texts.begin());
    for (auto const text : texts)
        if (unit_in_cell(text).value_or(SeriesUnit{}).symbol != unit.value_or(SeriesUnit{}).symbol)
            throw AmbiguousInput{
                "where",
                mapped<std::string>(texts,
                                    [&](std::string_view each) {
                                        return layout.columns[column].name + "=" + cell_text(each);
                                    }),
                "The rows are in different units, {} and {}.", in_quotes(*texts.begin()), in_quotes(text)};
    return unit;
}

} // namespace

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

std::vector<std::size_t> choose_columns(Layout const& layout, StampColumns const& stamps,
                                        RowFilter const& filter, std::string const& wanted, Notes& notes) {
    if (wanted.empty())
        return {likeliest_column(layout, stamps, filter, notes)};
    auto const names = names_of(layout.columns);
    bool const is_one_name = std::ranges::any_of(names, [&](std::string const& name) {
        return folded(name).find(folded(wanted)) != std::string::npos;
    });
    std::vector<std::size_t> chosen;
    for (auto const& term : is_one_name ? std::vector{wanted} : terms_of(wanted)) {
        std::size_t const column = find_column(names, term, "column");
        if (stamps.uses(column))
            throw AmbiguousInput{"column", {"NAME"}, "Column {} holds the stamps.", in_quotes(names[column])};
        if (std::ranges::count(chosen, column) > 0)
            throw AmbiguousInput{
                "column", {"A+B"}, "Column {} is named twice in the sum.", in_quotes(names[column])};
        chosen.push_back(column);
    }
    return chosen;
}

FoundUnit find_unit(Sheet const& sheet, Layout const& layout, RowFilter const& filter, std::size_t column) {
    if (layout.columns[column].unit)
        return {layout.columns[column].unit};
    if (auto const units = unit_column_for(layout, column))
        return {unit_in_rows(sheet, layout, filter, column, *units), units};
    std::string const& name = layout.columns[column].name;
    std::string const currency =
        currency_named(name.substr(name.size() - std::min<std::size_t>(3, name.size())));
    if (!currency.empty() && std::ranges::any_of(layout.columns, [](SheetColumn const& other) {
            return folded(other.name) == "pricearea";
        }))
        return {parse_unit(currency + "/MWh"), {}, "Energinet publishes prices"};
    return {layout.preamble.common_unit()};
}

void doubt_factors(Layout const& layout, std::size_t column, Notes& notes) {
    static QRegularExpression const factor{
        R"([x×*]\s*1[,.]?0|[(\[]\s*(0[.,]0*1|1[,.]?0+|10\^?\d|'?000s?)\s*[kmg]?w|10\^\d|[万亿]|thousand)"};
    std::string const& name = layout.columns[column].name;
    if (layout.columns[column].unit && factor.match(QString::fromStdString(folded(name))).hasMatch())
        throw AmbiguousInput{"unit",
                             {"FACTOR " + layout.columns[column].unit->symbol},
                             "The heading {} has a factor in its unit. Say what a value of 1 stands for.",
                             in_quotes(name)};
    for (auto const& other : layout.columns)
        if (other.kind == CellKind::number && parse_number(other.example) != 1 &&
            mentions(other.name, {"multiplier", "ct ratio", "wandlerfaktor"}))
            add_line(notes,
                     "Warning: the column {} is not applied. If the values still need it, give the unit as "
                     "\"{} {}\".",
                     in_quotes(other.name), other.example,
                     layout.columns[column].unit.value_or(SeriesUnit{"kWh"}).symbol);
}

SeriesUnit unit_named(std::string const& text) {
    std::size_t const space = text.find(' ');
    auto const factor = parse_number(text.substr(0, space));
    if (auto unit = factor > 1e-12 && factor < 1e12 && space != std::string::npos
                        ? parse_unit(text.substr(space + 1))
                        : std::nullopt) {
        unit->symbol = fmt::format("× {:g} {}", *factor, unit->symbol);
        unit->size *= *factor;
        return *unit;
    }
    if (auto const unit = parse_unit(text))
        return *unit;
    throw AmbiguousInput{"unit",
                         {"kW", "MW", "kWh", "EUR/MWh", "share"},
                         "{} is not a unit that Islet knows.",
                         in_quotes(text)};
}

} // namespace islet
