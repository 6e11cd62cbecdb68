#pragma once

#include "io/series/layout.hpp"
#include "io/series/options.hpp"

namespace islet {

/// The columns that say when a row is: one stamp, a date with a time or a period's number, or year, month,
/// day, hour and minute.
class StampColumns {
public:
    StampColumns(Sheet const& sheet, Layout const& layout, SeriesOptions const& options);

    bool exist() const { return stamp_ || day_ || time_; }
    bool uses(std::size_t column) const;
    /// "'Date' and 'Time'".
    std::string names() const;
    /// The row's cells in these columns.
    std::string text_in(Cells const& cells) const;

    /// Nothing if the row has none. With numbered periods, `second_of_day` holds the number.
    std::optional<Stamp> read(Cells const& cells) const;
    /// Beside a UTC stamp, the same moment on the site's clock.
    std::optional<Stamp> read_local(Cells const& cells) const;

    bool counts_periods() const { return time_ && is_numbered_ && !minute_; }
    /// What the heading or the form of the stamps says of them.
    std::optional<int> utc_offset_min() const { return utc_offset_min_; }
    std::optional<StampMeaning> meaning() const { return meaning_; }

private:
    enum class Form { text, serial, compact, unix_s, unix_ms };
    void choose_stamp(Cells const& sample);
    void find_numeric_stamp();
    void find_parts();
    void read_heading(std::string const& heading);
    std::optional<Stamp> read_stamp(std::string_view cell) const;
    std::optional<std::size_t> column_called(std::string_view spaced_names) const;

    std::vector<SheetColumn> const& columns_;
    std::optional<std::size_t> stamp_, local_, time_, minute_, year_, month_, day_, asked_;
    Form form_ = Form::text;
    bool is_numbered_ = false;
    std::optional<int> utc_offset_min_;
    std::optional<StampMeaning> meaning_;
};

} // namespace islet
