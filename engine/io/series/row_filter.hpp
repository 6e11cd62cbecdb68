#pragma once

#include "io/series/layout.hpp"

#include <map>

namespace islet {

/// The rows that `where` keeps: those with its value, or else all whose value begins with it.
class RowFilter {
public:
    /// Throws an AmbiguousInput if no row fits.
    RowFilter(Sheet const& sheet, Layout const& layout, std::string const& where);

    /// Which of the kept values the row has; nothing if it is left out.
    std::optional<int> part_of(Cells const& cells) const;
    std::optional<std::size_t> column() const { return column_; }
    /// The values that are kept. Several are added.
    std::vector<std::string> const& parts() const { return names_; }
    /// Whether the column has a number in any of the first rows that are kept.
    bool has_numbers_in(std::size_t column) const;

private:
    std::vector<Cells> sample_;
    std::optional<std::size_t> column_;
    std::map<std::string_view, int> parts_;
    std::vector<std::string> names_;
};

/// "a" and "b" from "a + b".
std::vector<std::string> terms_of(std::string_view sum);

/// "Offtake", if there are "Offtake day" and "Offtake night": the first word of registers that differ by time
/// of use.
std::vector<std::string> shared_beginnings(std::vector<std::string> const& values);

} // namespace islet
