#include "io/weather/weather_file.hpp"

#include "io/ambiguous_input.hpp"
#include "io/encoding.hpp"
#include "io/series/clock.hpp"
#include "io/series/layout.hpp"
#include "io/table/numbers.hpp"
#include "model/calendar.hpp"
#include "results/series.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

namespace islet {
namespace {

class WeatherReader {
public:
    WeatherReader(Sheet const& sheet, WeatherLayout const& layout, SeriesOptions const& options)
        : sheet_{sheet}, layout_{layout}, options_{options} {

        auto const [lat, lon] = layout.place;
        add_line(frame_.notes, "{} weather for {}{:.2f}° {}, {:.2f}° {}.", layout.format,
                 layout.site.empty() ? "" : layout.site + ", ", std::abs(lat), lat < 0 ? 'S' : 'N',
                 std::abs(lon), lon < 0 ? 'W' : 'E');
        append(frame_.notes, layout.notes);
        read_stamps();
        settle_clock();
    }

    TimeSeries read() {
        auto const names = layout_.names();
        if (options_.column.empty())
            throw AmbiguousInput{
                "column",
                {"pv", "wind", "hub_speed", "plane", "ghi", "temperature", "wind_speed"},
                "A weather file gives the output of PV or of a wind turbine, or any of its own columns."};
        WeatherColumn const* column = layout_.find(folded(options_.column));
        frame_.name = column ? column->heading : names[find_column(names, options_.column, "column")];
        if (frame_.name == "pv" || frame_.name == "plane") {
            work_out_pv();
        } else if (frame_.name == "wind" || frame_.name == "hub_speed") {
            work_out_wind();
        } else {
            column = &*std::ranges::find(layout_.columns, frame_.name, &WeatherColumn::heading);
            frame_.unit = parse_unit(column->unit).value_or(SeriesUnit{column->unit, Quantity::other});
            frame_.values = values_of(*column);
            if (column->role == "power" && layout_.rated_kw)
                frame_.ratings_kw = {*layout_.rated_kw};
        }
        list_columns();
        return std::move(frame_);
    }

private:
    std::optional<Stamp> stamp_in(Cells const& cells) const {
        if (layout_.stamps == WeatherStamps::unix_s) {
            auto const seconds = parse_number(cells.front());
            return seconds > 0 && seconds < 5e9 ? parse_stamp(start_text(std::llround(*seconds / 60)))
                                                : std::nullopt;
        }
        if (layout_.stamps == WeatherStamps::in_one_cell)
            return parse_stamp(cells.front());
        if (layout_.stamps == WeatherStamps::in_two_cells)
            return parse_stamp(fmt::format("{} {}", cells.front(), cell_at(cells, 1)));
        std::array<int, 5> parts{};
        std::size_t at = 0;
        for (char const* role : {"year", "month", "day", "hour", "minute"}) {
            auto const* column = layout_.find(role);
            auto const number = column ? parse_number(cell_at(cells, column->index))
                                       : std::optional{at == 0 ? typical_year : 0.0};
            if (!number || *number < 0 || *number > (at == 0 ? 9999 : 60))
                return std::nullopt;
            parts.at(at++) = static_cast<int>(*number);
        }
        // EPW counts hours from 1, and its minute is where the step ends within that hour; 0 stands for 60.
        int const minute = layout_.stamps_end_steps && parts[4] > 0 ? parts[4] - 60 : parts[4];
        return Stamp{.date = {parts[0], parts[1], parts[2]},
                     .has_date = true,
                     .order = DateOrder::ymd,
                     .second_of_day = 3600 * parts[3] + 60 * minute};
    }

    void read_stamps() {
        std::vector<Stamp> stamps;
        std::optional<std::size_t> first_unread;
        Cells cells;
        for (std::size_t row = layout_.first_row; row < layout_.end_row.value_or(sheet_.size()); ++row) {
            sheet_.split(row, cells);
            auto const stamp = stamp_in(cells);
            auto const midnight = stamp && stamp->has_date ? stamp->midnight(DateOrder::mdy) : std::nullopt;
            if (!midnight)
                first_unread = first_unread.value_or(row);
            // Only a legend may follow the data.
            if (first_unread && (midnight || cells.front().find_first_of("0123456789") == 0))
                throw InputError{"{} has no valid date and time. Correct it, or download the file again.",
                                 sheet_.place(*first_unread)};
            if (midnight) {
                stamps.push_back(*stamp);
                readings_.push_back({*midnight + stamp->second_of_day.value_or(0) / 60, 0, row});
            }
        }
        if (readings_.size() < 2)
            throw InputError{"The weather file has no rows of data. Download it again."};
        auto const jumps = [](Reading const& a, Reading const& b) {
            return std::abs(b.minute - a.minute) > 300 * minutes_a_day;
        };
        bool const is_typical =
            std::ranges::adjacent_find(readings_, jumps) != readings_.end() || lacks_its_leap_day();
        frame_.dating = is_typical ? Dating::typical_year : Dating::dated;
        if (is_typical)
            move_to_typical_year(stamps);
        sort_by_time(readings_);
        if (auto const twin = std::ranges::adjacent_find(readings_, {}, &Reading::minute);
            twin != readings_.end())
            throw InputError{"{} repeats the time of {}. Remove one.", sheet_.place(twin[1].row),
                             lower_case(sheet_.place(twin->row))};
        frame_.step_min = usual_step_min(readings_).value_or(60);
        if (frame_.step_min > 60)
            throw InputError{"The weather's step is longer than an hour. Download hourly data."};
    }

    /// As the NSRDB serves a leap year unless asked otherwise.
    bool lacks_its_leap_day() const {
        auto const skips = [](Reading const& a, Reading const& b) {
            Moment const middle = moment_at((a.minute + b.minute) / 2);
            return b.minute - a.minute > minutes_a_day && middle.month == 2 && middle.day == 29;
        };
        return readings_.back().minute - readings_.front().minute < 367 * minutes_a_day &&
               std::ranges::adjacent_find(readings_, skips) != readings_.end();
    }

    void move_to_typical_year(std::vector<Stamp>& stamps) {
        Readings moved;
        for (std::size_t at = 0; at < stamps.size(); ++at) {
            stamps[at].has_year = false;
            if (auto const midnight = stamps[at].midnight(DateOrder::mdy))
                moved.push_back(
                    {*midnight + stamps[at].second_of_day.value_or(0) / 60, 0, readings_[at].row});
        }
        add_line(frame_.notes, "It is a typical year of 365 days, dated {} here.{}", typical_year,
                 moved.size() < readings_.size() ? " 29 February was left out." : "");
        if (moved.empty())
            throw InputError{"The weather file has no rows of data. Download it again."};
        readings_ = std::move(moved);
    }

    void settle_clock() {
        bool const are_ends = layout_.stamps_end_steps;
        lag_min_ = are_ends ? frame_.step_min : modulo(readings_.front().minute, frame_.step_min);
        frame_.start_min = readings_.front().minute - lag_min_;
        frame_.utc_offset_min = layout_.utc_offset_min;
        auto site_offset_min = layout_.site_offset_min;
        if (std::string const& zone = options_.zone.empty() ? layout_.zone : options_.zone; !zone.empty()) {
            std::int64_t const when =
                frame_.dating == Dating::dated ? frame_.start_min : midnight_of(2025, 1, 1).value_or(0);
            site_offset_min = ZoneClock{zone, when, when}.standard_offset_min();
        }
        if (site_offset_min)
            frame_.standard_start_min = frame_.start_min - layout_.utc_offset_min + *site_offset_min;
        add_line(frame_.notes, "Stamps are {} all year, and {}.", offset_text(layout_.utc_offset_min),
                 are_ends ? "end their step"
                          : (lag_min_ == 0 ? "start their step"
                                           : fmt::format("lie {} into their step", duration_text(lag_min_))));
        if (site_offset_min != layout_.utc_offset_min)
            frame_.notes.push_back(
                site_offset_min
                    ? fmt::format("In a project they are put on the site's clock, {}.",
                                  offset_text(*site_offset_min))
                    : fmt::format("A project needs the site's time zone; by longitude it would be {}.",
                                  offset_text(60 * static_cast<int>(std::lround(layout_.place.lon / 15)))));
    }

    std::vector<double> values_of(WeatherColumn const& column) {
        TimeSeries series{.name = column.heading,
                          .step_min = frame_.step_min,
                          .dating = frame_.dating,
                          .start_min = frame_.start_min};
        Cells cells;
        for (auto& reading : readings_) {
            sheet_.split(reading.row, cells);
            std::string_view const cell = cell_at(cells, column.index);
            auto const number = read_number(
                cell, cell.find(',') == std::string_view::npos ? DecimalMark::point : DecimalMark::comma);
            if (!number && !is_missing(cell))
                throw InputError{"{}: {} in column {} is not a number. Correct it.",
                                 sheet_.place(reading.row), in_quotes(cell), in_quotes(column.heading)};
            double const value = column.factor == 1
                                     ? number.value_or(std::nan(""))
                                     : tidy(number.value_or(std::nan("")) * column.factor + column.shift);
            bool const is_given = value >= column.lowest && value <= column.highest;
            reading.value = is_given ? (column.unit == "W/m²" ? std::max(0.0, value) : value) : std::nan("");
        }
        lay_on_steps(readings_, sheet_, series);
        fill_gaps(series, options_.fill);
        used_.insert(column.index);
        frame_.filled = std::max(frame_.filled, series.filled);
        for (auto const& note : series.notes)
            frame_.notes.push_back(column.heading + ": " + note);
        return std::move(series.values);
    }

    std::vector<double> required(char const* role, char const* words) {
        auto const* column = layout_.find(role);
        if (!column)
            throw InputError{"The file has no {}, which {} needs. Download it with that column.", words,
                             frame_.name};
        return values_of(*column);
    }

    /// Empty if the file lacks it.
    std::vector<double> if_given(char const* role) {
        return layout_.find(role) ? required(role, "") : std::vector<double>{};
    }

    void list_columns() {
        Cells const first = sheet_.cells(readings_.front().row);
        for (auto const& column : layout_.columns) {
            bool const is_time = !column.role.empty() && column.unit.empty();
            frame_.columns.push_back(
                {column.heading, cell_text(cell_at(first, column.index)),
                 is_time ? "Time"
                         : (used_.contains(column.index)
                                ? "Values" + (column.unit.empty() ? "" : " in " + column.unit)
                                : "")});
        }
    }

    SunPosition sun_in_step(std::size_t step) const {
        auto const utc_start_min = static_cast<double>(frame_.start_min - layout_.utc_offset_min) +
                                   static_cast<double>(step) * frame_.step_min;
        return layout_.snapshot_lag_min
                   ? sun_at(layout_.place,
                            utc_start_min + static_cast<double>(lag_min_) + *layout_.snapshot_lag_min)
                   : sun_during(layout_.place, utc_start_min, frame_.step_min);
    }

    bool has_level_light() const {
        return layout_.find("ghi") ||
               (layout_.find("dhi") && (layout_.find("dni") || layout_.find("beam_horizontal")));
    }

    bool asks_for_another_plane() const {
        PvArray const& array = options_.pv;
        return (array.tilt_deg && array.tilt_deg != layout_.tilt_deg) ||
               (array.azimuth_deg && array.azimuth_deg != layout_.azimuth_deg);
    }

    std::string plane_of_file() const {
        return layout_.tilt_deg ? fmt::format("at a tilt of {:g}° facing {:g}°", *layout_.tilt_deg,
                                              layout_.azimuth_deg.value_or(180))
                                : "on the plane that it was downloaded for";
    }

    void work_out_pv() {
        if (!has_level_light() && !layout_.find("poa") && !layout_.find("poa_beam") && !layout_.find("power"))
            required("ghi", "global horizontal irradiance");
        if (!has_level_light() && asks_for_another_plane())
            throw InputError{"The file is for an array {}, and cannot give another. Leave the tilt and "
                             "azimuth out, or download it for a slope of 0°.",
                             plane_of_file()};
        if (frame_.name == "pv" && layout_.find("power") && layout_.rated_kw && !asks_for_another_plane()) {
            take_power_of_file(*layout_.rated_kw);
            return;
        }
        std::vector<double> const light_w_m2 =
            has_level_light() ? transposed_light() : light_on_plane_of_file();
        PvArray const& array = options_.pv;
        std::string const plane =
            has_level_light() ? fmt::format("at a tilt of {:g}° facing {:g}°", array.tilt_at(layout_.place),
                                            array.azimuth_at(layout_.place))
                              : plane_of_file();
        if (frame_.name == "plane") {
            frame_.values =
                mapped<double>(light_w_m2, [](double w_m2) { return std::round(10 * w_m2) / 10; });
            frame_.unit = {"W/m²", Quantity::irradiance};
            add_line(frame_.notes, "Irradiance is what reaches modules {}.", plane);
            return;
        }
        auto const air_c = required("temperature", "air temperature");
        double unclipped = 0, delivered = 0;
        for (std::size_t step = 0; step < light_w_m2.size(); ++step) {
            double const dc = dc_share(array, light_w_m2[step], air_c[step]);
            frame_.values.push_back(std::round(1e6 * ac_share(array, dc)) / 1e6);
            delivered += ac_share(array, dc);
            unclipped += dc * (1 - array.losses) * array.inverter_efficiency;
        }
        frame_.unit = {"share", Quantity::share};
        add_line(
            frame_.notes,
            "Output is a share of the modules' rating, {}, after losses of {}. The inverter clips {} of the "
            "energy.",
            plane, percent(array.losses),
            percent(unclipped > 0 ? std::max(0.0, std::round(1e4 * (1 - delivered / unclipped)) / 1e4) : 0));
    }

    void take_power_of_file(double rated_kw) {
        frame_.values = mapped<double>(required("power", ""), [&](double watts) {
            return tidy(std::max(0.0, watts) / 1000 / rated_kw);
        });
        frame_.unit = {"share", Quantity::share};
        add_line(frame_.notes, "Output is the file's own, as a share of its array of {:g} kW {}.", rated_kw,
                 plane_of_file());
        if (std::ranges::any_of(pv_fields(), [&](Field const& field) {
                return field.key != "tilt_deg" && field.key != "azimuth_deg" &&
                       field.get(options_.pv) != field.get(PvArray{});
            }))
            frame_.notes.emplace_back("Warning: the file's output has its own losses, so the figures given "
                                      "for the array are not used.");
    }

    std::vector<double> light_on_plane_of_file() {
        // A year's usual reflection at the glass, since the angle of the light is not known.
        constexpr double through_glass = 0.97;
        std::vector<double> light = if_given("poa");
        if (light.empty()) {
            light = required("poa_beam", "irradiance on the array");
            add_to(light, required("poa_diffuse", "diffuse irradiance on the array"));
            add_to(light, required("poa_reflected", "reflected irradiance on the array"));
        }
        return mapped<double>(light, [](double w_m2) { return through_glass * w_m2; });
    }

    std::vector<double> transposed_light() {
        auto const global = if_given("ghi"), normal = if_given("dni"), diffuse = if_given("dhi");
        auto const beam = normal.empty() && (global.empty() || diffuse.empty()) ? if_given("beam_horizontal")
                                                                                : std::vector<double>{};
        if (normal.empty() && diffuse.empty() && beam.empty())
            frame_.notes.emplace_back(
                "The file has only global light, which is split into direct and diffuse by the Erbs model.");
        auto const light_in = [&](std::size_t step, SunPosition const& sun) -> Irradiance {
            double const direct =
                !normal.empty() ? normal[step] * std::max(0.0, sun.up) : (beam.empty() ? 0 : beam[step]);
            double const all = global.empty() ? diffuse[step] + direct : global[step];
            if (normal.empty() && diffuse.empty() && beam.empty())
                return split_global(all, sun);
            double const sky = diffuse.empty() ? std::max(0.0, all - direct) : diffuse[step];
            return normal.empty() ? with_direct_normal(all, sky, sun) : Irradiance{all, normal[step], sky};
        };
        std::vector<double> absorbed;
        double light_east = 0, light_up = 0;
        for (std::size_t step = 0; step < std::max(global.size(), diffuse.size()); ++step) {
            SunPosition const sun = sun_in_step(step);
            Irradiance const light = light_in(step, sun);
            absorbed.push_back(absorbed_w_m2(options_.pv, layout_.place, sun, light));
            light_east += light.global_horizontal * sun.east;
            light_up += light.global_horizontal;
        }
        // Over many days the light is about as strong before noon as after. An hour's error gives about 0.19.
        if (double const lean = light_up > 0 ? light_east / light_up : 0;
            std::abs(lean) > 0.13 && std::ssize(absorbed) * frame_.step_min >= 14 * minutes_a_day)
            add_line(frame_.notes,
                     "Warning: the daylight in the file comes {} than the sun at this place and time zone. "
                     "Check the file's longitude and zone.",
                     lean > 0 ? "earlier" : "later");
        return absorbed;
    }

    void work_out_wind() {
        Turbine const& turbine = options_.turbine;
        require_valid(turbine);
        frame_.values = required("wind_speed", "wind speed");
        double const measured_at_m = turbine.measured_at_m.value_or(layout_.wind_height_m);
        bool const is_speed = frame_.name == "hub_speed";
        double const to_ms = parse_unit(layout_.find("wind_speed")->unit).value_or(SeriesUnit{}).size;
        for (double& value : frame_.values) {
            double const speed_ms = hub_speed_ms(turbine, value * to_ms, measured_at_m);
            value = std::round(1e6 * (is_speed ? speed_ms : turbine_share(turbine, speed_ms))) / 1e6;
        }
        frame_.unit = is_speed ? SeriesUnit{"m/s", Quantity::speed} : SeriesUnit{"share", Quantity::share};
        add_line(frame_.notes,
                 "Wind speed is taken from {:g} m up to a hub at {:g} m, with a shear exponent of {:g}.{}",
                 measured_at_m, turbine.hub_height_m, turbine.shear,
                 is_speed ? "" : " Output is a share of the turbine's rating.");
    }

    Sheet const& sheet_;
    WeatherLayout const& layout_;
    SeriesOptions const& options_;
    Readings readings_;
    std::set<std::size_t> used_;
    /// The series that is being built.
    TimeSeries frame_;
    /// From the start of a step to its stamp.
    std::int64_t lag_min_ = 0;
};

} // namespace

TimeSeries read_weather(Sheet const& sheet, WeatherLayout const& layout, SeriesOptions const& options) {
    return WeatherReader{sheet, layout, options}.read();
}

} // namespace islet
