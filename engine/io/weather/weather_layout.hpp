#pragma once

#include "io/notes.hpp"
#include "io/table/sheet.hpp"
#include "model/map_frame.hpp"

namespace islet {

struct WeatherColumn {
    /// Islet's name, such as "ghi", where it has a use for the column; otherwise empty.
    std::string role;
    std::string heading, unit;
    std::size_t index = 0;
    /// In `unit`. What lies outside is a code for "missing".
    double lowest = -900, highest = 1e9;
    /// From the file's figure to `unit`: times the factor, plus the shift.
    double factor = 1, shift = 0;
};

enum class WeatherStamps { in_parts, in_one_cell, in_two_cells, unix_s };

/// What a weather file's heading says: where the site is, which clock it keeps, and where its columns are.
struct WeatherLayout {
    /// Such as "EPW".
    std::string format;
    WeatherStamps stamps = WeatherStamps::in_parts;
    bool stamps_end_steps = false;
    std::string site;
    GeoPoint place;
    /// Of the stamps, and of the site's standard time where the file gives that, or names its zone.
    int utc_offset_min = 0;
    std::optional<int> site_offset_min;
    std::string zone;
    /// From a stamp to the moment of its irradiance, where that is a snapshot and no mean.
    std::optional<double> snapshot_lag_min;
    double wind_height_m = 10;
    /// Of the array that the file's "power" and "poa" columns are for.
    std::optional<double> tilt_deg, azimuth_deg, rated_kw;
    std::size_t first_row = 0;
    std::optional<std::size_t> end_row;
    std::vector<WeatherColumn> columns;
    Notes notes;

    /// Nothing if it is no weather file. Throws an InputError if it is one with a faulty heading.
    static std::optional<WeatherLayout> of(Sheet const& sheet);

    WeatherColumn const* find(std::string_view role) const;
    /// What can be read: "pv", "wind", "hub_speed" and "plane", which are worked out, then the file's own
    /// columns.
    std::vector<std::string> names() const;

    /// Gives the column the role's range, unless another has that role. An empty unit is the role's own.
    void add_column(std::size_t index, std::string heading, std::string const& role,
                    std::string const& unit = {});
    /// Adds the columns of the row of headings, with the roles that their usual names have.
    void read_headings(Sheet const& sheet, std::size_t row);
    void set_place(std::string_view lat, std::string_view lon);
};

/// Throws an InputError, which says `what` it is, unless the cell is a number within ±`most`.
double heading_figure(std::string_view cell, char const* what, double most);

// Each recogniser gives nothing for a file of another layout.
std::optional<WeatherLayout> as_tmy3(Sheet const& sheet);
std::optional<WeatherLayout> as_epw(Sheet const& sheet);
std::optional<WeatherLayout> as_nsrdb(Sheet const& sheet);
std::optional<WeatherLayout> as_pvgis(Sheet const& sheet);
std::optional<WeatherLayout> as_nasa_power(Sheet const& sheet);
std::optional<WeatherLayout> as_open_meteo(Sheet const& sheet);

} // namespace islet
