#include "io/series/row_filter.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/heading_words.hpp"
#include "io/table/numbers.hpp"

namespace islet {

std::vector<std::string> terms_of(std::string_view sum) {
    std::vector<std::string> terms;
    for (std::size_t at = 0; at <= sum.size();) {
        // The sign of "A+" or "Energy (A+)" is part of a name.
        std::size_t end = sum.find('+', at);
        while (end < sum.size() && (end + 1 == sum.size() || sum.find_first_not_of(' ', end + 1) ==
                                                                 sum.find_first_of("+)]([", end + 1)))
            end = sum.find('+', end + 1);
        end = std::min(end, sum.size());
        terms.emplace_back(trimmed(sum.substr(at, end - at)));
        at = end + 1;
    }
    return terms;
}

std::vector<std::string> shared_beginnings(std::vector<std::string> const& values) {
    std::map<std::string, std::vector<std::string>> families;
    for (auto const& value : values)
        if (mentions(value, {"day", "night", "peak", "offpeak", "off-peak", "shoulder", "high", "low",
                             "dag", "nacht", "tag",  "jour",    "nuit",     "ht",       "nt",   "t1",
                             "t2",  "t3",    "hp",   "hc",      "dal",      "piek"}))
            families[value.substr(0, value.find_first_of(" _"))].push_back(value);
    std::vector<std::string> beginnings;
    for (auto const& [word, family] : families)
        if (family.size() > 1 && std::ranges::count_if(values, [&, &start = word](std::string const& value) {
                                     return value.starts_with(start);
                                 }) == std::ssize(family))
            beginnings.push_back(word);
    return beginnings;
}

RowFilter::RowFilter(Sheet const& sheet, Layout const& layout, std::string const& where) {
    if (where.empty())
        return;
    std::size_t const equals = where.find('=');
    if (equals == std::string::npos)
        throw AmbiguousInput{
            "where", {"COLUMN=VALUE"}, "{} does not name a column and a value.", in_quotes(where)};
    column_ = find_column(names_of(layout.columns), trimmed(where.substr(0, equals)), "where");
    std::map<std::string_view, std::string> values;
    Cells cells;
    for (std::size_t row = layout.first_row; row < sheet.size(); ++row) {
        sheet.split(row, cells);
        if (auto const [value, is_new] = values.try_emplace(cell_at(cells, *column_)); is_new)
            value->second = folded(cell_text(value->first));
    }
    std::map<std::string, int> numbers;
    auto const keep = [&](auto const& fits) {
        bool any = false;
        for (auto const& [cell, name] : values) {
            if (!fits(name))
                continue;
            any = true;
            auto const [number, is_new] = numbers.try_emplace(name, static_cast<int>(numbers.size()));
            parts_[cell] = number->second;
            if (is_new)
                names_.push_back(cell_text(cell));
        }
        return any;
    };
    std::string const wanted = folded(where.substr(equals + 1));
    bool const is_one = keep([&](std::string const& name) { return name == wanted; });
    // Meter 1 is not the beginning of meters 10 and 11.
    auto const begins = [](std::string const& name, std::string const& term) {
        return !term.empty() && name.starts_with(term) &&
               !(is_digit(term.back()) && is_digit(name[term.size()]));
    };
    for (auto const& term : is_one ? std::vector<std::string>{} : terms_of(wanted))
        if (!keep([&](std::string const& name) { return name == term; }) &&
            !keep([&](std::string const& name) { return begins(name, term); }) &&
            !keep([&](std::string const& name) {
                return !term.empty() && (" " + name + " ").find(" " + term + " ") != std::string::npos;
            }))
            throw AmbiguousInput{"where",
                                 mapped<std::string>(values,
                                                     [&](auto const& value) {
                                                         return layout.columns[*column_].name + "=" +
                                                                cell_text(value.first);
                                                     }),
                                 "No row has {}.", in_quotes(where)};
    constexpr std::size_t sampled_rows = 300;
    for (std::size_t row = layout.first_row; row < sheet.size() && sample_.size() < sampled_rows; ++row) {
        sheet.split(row, cells);
        if (part_of(cells))
            sample_.push_back(cells);
    }
}

bool RowFilter::has_numbers_in(std::size_t column) const {
    return std::ranges::any_of(sample_,
                               [&](Cells const& cells) { return is_number(cell_at(cells, column)); });
}

std::optional<int> RowFilter::part_of(Cells const& cells) const {
    if (!column_)
        return 0;
    auto const found = parts_.find(cell_at(cells, *column_));
    return found == parts_.end() ? std::nullopt : std::optional{found->second};
}

} // namespace islet
