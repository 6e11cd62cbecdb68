#include "io/encoding.hpp"
#include "io/series/stamp.hpp"
#include "io/table/numbers.hpp"
#include "io/weather/weather_layout.hpp"

#include <cmath>
#include <map>

// The layouts made for simulation programs: TMY3, EPW, and that of the NSRDB and SAM.
namespace islet {
namespace {

int offset_min_in(std::string_view zone_h, char const* what) {
    return static_cast<int>(std::lround(60 * heading_figure(zone_h, what, 14)));
}

void set_site(WeatherLayout& layout, std::string_view lat, std::string_view lon, std::string_view zone_h) {
    layout.set_place(lat, lon);
    layout.utc_offset_min = offset_min_in(zone_h, "time zone");
    // A site far from Greenwich with a zone of 0 has UTC stamps.
    if (layout.utc_offset_min != 0 || std::abs(layout.place.lon) < 26)
        layout.site_offset_min = layout.utc_offset_min;
}

/// PVGIS writes a zone into the header, and keeps its rows in UTC.
void correct_for_pvgis(Sheet const& sheet, WeatherLayout& layout) {
    Cells const site = sheet.cells(0);
    bool is_pvgis = cell_at(site, 1) == "unknown" && cell_at(site, 4).starts_with("ECMWF");
    for (std::size_t row = 1; row < layout.first_row; ++row) {
        std::string const line = folded(cell_at(sheet.cells(row), 1));
        if (line.find("irradiance time offset") == std::string::npos)
            continue;
        is_pvgis = true;
        layout.snapshot_lag_min =
            60 * heading_figure(trimmed(std::string_view{line}.substr(line.rfind(':') + 1)),
                                "irradiance time offset", 1);
    }
    if (!is_pvgis)
        return;
    layout.format = "PVGIS's EPW";
    layout.notes.emplace_back("PVGIS keeps the rows in UTC, whatever zone the header names.");
    layout.utc_offset_min = 0;
    // No site's clock is further than this from its sun.
    constexpr double most_apart_min = 150;
    if (std::abs(layout.site_offset_min.value_or(0) - 4 * layout.place.lon) > most_apart_min)
        layout.site_offset_min.reset();
}

} // namespace

std::optional<WeatherLayout> as_tmy3(Sheet const& sheet) {
    if (folded(sheet.cells(1).front()) != "date (mm/dd/yyyy)")
        return std::nullopt;
    Cells const site = sheet.cells(0);
    WeatherLayout layout{"TMY3", WeatherStamps::in_two_cells, true, cell_text(cell_at(site, 1))};
    set_site(layout, cell_at(site, 4), cell_at(site, 5), cell_at(site, 3));
    layout.read_headings(sheet, 1);
    return layout;
}

std::optional<WeatherLayout> as_epw(Sheet const& sheet) {
    Cells const site = sheet.cells(0);
    if (site.front() != "LOCATION" || !is_number(cell_at(site, 6)))
        return std::nullopt;
    WeatherLayout layout{"EPW", WeatherStamps::in_parts, true,
                         cell_at(site, 1) == "unknown" ? "" : cell_text(cell_at(site, 1))};
    set_site(layout, cell_at(site, 6), cell_at(site, 7), cell_at(site, 8));
    while (layout.first_row < sheet.size() && !is_number(sheet.cells(layout.first_row).front()))
        ++layout.first_row;
    correct_for_pvgis(sheet, layout);
    layout.add_column(13, "Global Horizontal Radiation", "ghi");
    layout.add_column(14, "Direct Normal Radiation", "dni");
    layout.add_column(15, "Diffuse Horizontal Radiation", "dhi");
    layout.add_column(6, "Dry Bulb Temperature", "temperature");
    layout.add_column(21, "Wind Speed", "wind_speed");
    std::size_t index = 0;
    for (char const* part : {"year", "month", "day", "hour", "minute"})
        layout.add_column(index++, capitalised(part), part);
    layout.columns.insert(layout.columns.end(), {{"", "Dew Point Temperature", "°C", 7, -90, 70},
                                                 {"", "Relative Humidity", "%", 8, 0, 110},
                                                 {"", "Atmospheric Pressure", "Pa", 9, 0, 120'000},
                                                 {"", "Wind Direction", "°", 20, 0, 360}});
    return layout;
}

std::optional<WeatherLayout> as_nsrdb(Sheet const& sheet) {
    std::map<std::string, std::string_view> site;
    Cells const keys = sheet.cells(0), values = sheet.cells(1);
    for (std::size_t index = 0; index < keys.size(); ++index)
        site.emplace(folded(keys[index]), cell_at(values, index));
    if (!(site.contains("latitude") || site.contains("lat")) ||
        !(site.contains("time zone") || site.contains("tz")) || is_number(sheet.cells(2).front()) ||
        parse_stamp(sheet.cells(2).front()))
        return std::nullopt;
    auto const either = [&](char const* key, char const* other) {
        return site.contains(key) ? site[key] : site[other];
    };
    WeatherLayout layout{.format = "NSRDB or SAM",
                         .site = is_missing(site["city"]) ? "" : cell_text(site["city"])};
    set_site(layout, either("latitude", "lat"), either("longitude", "lon"), either("time zone", "tz"));
    if (!site["local time zone"].empty())
        layout.site_offset_min = offset_min_in(site["local time zone"], "local time zone");
    layout.read_headings(sheet, 2);
    if (layout.find("minute"))
        layout.snapshot_lag_min = 0;
    if (folded(site["source"]) == "nsrdb")
        layout.wind_height_m = 2;
    return layout;
}

} // namespace islet
