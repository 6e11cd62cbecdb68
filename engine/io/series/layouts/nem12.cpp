#include "io/series/layouts/layouts.hpp"
#include "io/series/stamp.hpp"
#include "io/series/units.hpp"
#include "model/calendar.hpp"
#include "model/limits.hpp"

#include <cmath>
#include <map>

// The records are those of AEMO's Meter Data File Format Specification, NEM12 and NEM13.
namespace islet {
namespace {

class Nem12Reader {
public:
    explicit Nem12Reader(Sheet const& sheet) : sheet_{sheet} {}

    PlainTable read(Notes& notes) {
        for (std::size_t row = 0; row < sheet_.size(); ++row) {
            Cells const cells = sheet_.cells(row);
            if (cells.front() == "200")
                begin_channel(cells, row);
            else if (cells.front() == "300")
                add_day(cells, row);
            else if (cells.front() == "400" && day_)
                mark_quality(cell_at(cells, 3), parse_number(cell_at(cells, 1)).value_or(1),
                             parse_number(cell_at(cells, 2)).value_or(0));
        }
        if (channels_.empty())
            throw InputError{"This NEM12 file has no readings (records 300). Ask for it again."};
        notes.emplace_back(
            "It is NEM12 meter data, on the market's clock, UTC+10 all year. Line numbers count its steps.");
        if (estimated_ > 0)
            add_line(notes, "The provider estimated or substituted {}, over all channels.",
                     counted(estimated_, "value", "values"));
        return plain_table();
    }

private:
    struct Day {
        Cells values;
        std::string_view unit;
    };

    void begin_channel(Cells const& cells, std::size_t row) {
        auto const step_min = parse_number(cell_at(cells, 8));
        if (!step_min || *step_min < 1 || *step_min > 60 || *step_min != std::round(*step_min) ||
            60 % static_cast<int>(*step_min) != 0)
            throw InputError{"{}: {} is no length of an interval. NEM12 has 5, 15 or 30 minutes there.",
                             sheet_.place(row), in_quotes(cell_at(cells, 8))};
        steps_ = static_cast<std::size_t>(minutes_a_day / static_cast<int>(*step_min));
        channel_ = {cell_at(cells, 1), cell_at(cells, 4)};
        unit_ = cell_at(cells, 7);
        day_ = nullptr;
    }

    /// A later record of a day revises the earlier one.
    void add_day(Cells const& cells, std::size_t row) {
        if (steps_ == 0)
            throw InputError{
                "{}: readings come before any record 200 says what they are. Ask for the file again.",
                sheet_.place(row)};
        auto const stamp = parse_stamp(std::string{cell_at(cells, 1)} + "00");
        constexpr std::int64_t no_day = std::numeric_limits<std::int64_t>::min();
        std::int64_t const midnight =
            stamp && stamp->has_date ? stamp->midnight(DateOrder::ymd).value_or(no_day) : no_day;
        std::string_view const quality = cell_at(cells, steps_ + 2);
        if (midnight == no_day || cells.size() < steps_ + 2 || parse_number(quality))
            throw InputError{"{} needs a date and {} values. Correct it, or ask for the file again.",
                             sheet_.place(row), steps_};
        limits::require_rows(values_ += steps_);
        day_ = &(channels_[channel_][midnight] = {
                     {cells.begin() + 2, cells.begin() + 2 + static_cast<std::ptrdiff_t>(steps_)}, unit_});
        mark_quality(quality, 1, static_cast<double>(steps_));
    }

    /// N stands for no data, though the record holds zeros there.
    void mark_quality(std::string_view flag, double first, double last) {
        for (std::size_t step = 0; step < day_->values.size(); ++step) {
            if (auto const number = static_cast<double>(step + 1); number < first || number > last)
                continue;
            if (flag.starts_with('N'))
                day_->values[step] = {};
            estimated_ += flag.find_first_of("ESF") == 0 ? 1 : 0;
        }
    }

    PlainTable plain_table() const {
        bool const has_one_site = channels_.begin()->first.first == channels_.rbegin()->first.first;
        std::vector<std::string> names;
        TableBuilder table;
        table.cell("Start").cell("Channel").cell("Value").cell("Unit").end_row();
        for (auto const& [channel, days] : channels_) {
            auto const& [site, suffix] = channel;
            char const* meaning =
                suffix.starts_with('E') ? " consumption" : (suffix.starts_with('B') ? " export" : "");
            names.push_back(
                fmt::format("{}{}{}{}", has_one_site ? "" : site, has_one_site ? "" : " ", suffix, meaning));
            // A new meter may count in another unit.
            std::string_view const unit = days.begin()->second.unit;
            for (auto const& [midnight, day] : days) {
                auto const own = parse_unit(day.unit), first = parse_unit(unit);
                double const ratio =
                    own && first && own->quantity == first->quantity ? own->size / first->size : 1;
                for (std::int64_t step = 0; step < std::ssize(day.values); ++step) {
                    auto const value = ratio == 1 ? std::nullopt : parse_number(day.values[step]);
                    table
                        .cell(start_text(midnight + step * minutes_a_day / std::ssize(day.values)) + "+10:00")
                        .cell(names.back())
                        .cell(value ? exact(tidy(*value * ratio)) : std::string{day.values[step]})
                        .cell(ratio == 1 ? day.unit : unit)
                        .end_row();
                }
            }
        }
        return {table.finish(), {"Channel", names}};
    }

    /// The site's number, and the suffix that says what is measured.
    using Channel = std::pair<std::string_view, std::string_view>;

    Sheet const& sheet_;
    std::map<Channel, std::map<std::int64_t, Day>> channels_;
    Channel channel_;
    std::string_view unit_;
    Day* day_ = nullptr;
    std::size_t steps_ = 0, values_ = 0, estimated_ = 0;
};

} // namespace

std::optional<PlainTable> from_nem12(Sheet const& sheet, Notes& notes) {
    Cells const first = sheet.cells(0);
    if (first.front() == "100" && lower_case(cell_at(first, 1)) == "nem13")
        throw InputError{"NEM13 holds only the readings of each bill. Ask for interval data, NEM12."};
    // Retailers' portals often leave out the header record.
    bool const is_headless =
        first.front() == "200" && first.size() > 8 && sheet.size() > 1 && sheet.cells(1).front() == "300";
    if (!is_headless && (first.front() != "100" || lower_case(cell_at(first, 1)) != "nem12"))
        return std::nullopt;
    return Nem12Reader{sheet}.read(notes);
}

} // namespace islet
