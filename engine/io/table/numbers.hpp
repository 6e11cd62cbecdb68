#pragma once

#include "io/table/table_file.hpp"

// Numbers as spreadsheets and meters write them: 1,234.5, 1.234,5, 1 234,5, 1'234.5, 1.2E+03, −4.
namespace islet {

/// Nothing unless the whole cell is a finite number, with any thousands in groups of three.
std::optional<double> read_number(std::string_view cell, DecimalMark mark);

/// With either mark.
bool is_number(std::string_view cell);

/// Empty, or a sign that there is no value: "-", "n/a", "NaN", "#N/A".
bool is_missing(std::string_view cell);

/// Works out a table's decimal mark from the cells that it is shown.
class DecimalEvidence {
public:
    void add(std::string_view cell);
    /// Whether a cell was seen that reads differently with each mark, and none that tells.
    bool is_open() const { return !doubtful_.empty() && points_ == 0 && commas_ == 0; }
    /// Whether more cells could hardly change the verdict.
    bool is_ample() const { return points_ + commas_ >= 200; }
    /// Throws a AmbiguousInput where the cells leave it open.
    DecimalMark verdict(char separator) const;

private:
    std::size_t points_ = 0, commas_ = 0;
    std::string doubtful_;
    bool has_bare_hundreds_ = false;
};

} // namespace islet
