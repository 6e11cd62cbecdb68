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

    /// Whether the row ends, by its own account, where the next begins.
    bool lasts_until(Cells const& cells, Cells const& next) const;
    /// A zone whose clock the heading names, as "CET/CEST" does; empty if there is none.
    std::string const& zone() const { return zone_; }

    bool counts_periods() const { return time_ && is_numbered_ && !minute_ && !is_hhmm_; }
    /// What the heading or the form of the stamps says of them.
    std::optional<int> utc_offset_min() const { return utc_offset_min_; }
    /// What the lines above the table say, where nothing else does.
    std::optional<int> stated_offset_min() const { return stated_offset_min_; }
    std::optional<std::size_t> local_column() const { return local_; }
    std::optional<StampMeaning> meaning() const { return meaning_; }

private:
    enum class Form { text, serial, compact, unix_s, unix_ms };
    void choose_stamp(Cells const& sample);
    void find_numeric_stamp();
    void choose_local(std::vector<std::size_t> dated);
    void find_parts();
    void find_unnamed_parts();
    void find_intervals(Sheet const& sheet, std::size_t first_row);
    std::optional<std::size_t> column_mentioning(std::initializer_list<char const*> words) const;
    void read_heading(std::string const& heading);
    std::optional<Stamp> read_stamp(std::string_view cell) const;
    std::optional<std::size_t> column_called(std::string_view spaced_names) const;

    std::vector<SheetColumn> const& columns_;
    std::optional<std::size_t> stamp_, local_, time_, interval_, minute_, year_, month_, day_, asked_;
    Form form_ = Form::text;
    bool is_numbered_ = false, is_hhmm_ = false;
    std::string zone_;
    struct {
        int first_hour = 1, first_interval = 1, an_hour = 1;
    } numbering_;
    std::optional<int> utc_offset_min_, stated_offset_min_;
    std::optional<StampMeaning> meaning_;
};

} // namespace islet
