#include "io/encoding.hpp"
#include "io/table/numbers.hpp"
#include "io/weather/weather_file.hpp"
#include "model/problem.hpp"

#include <cmath>

namespace islet {
namespace {

struct Role {
    char const* name;
    /// Folded, between bars, and without any unit.
    std::string_view headings;
    char const* unit;
    double lowest, highest;
    /// In an EPW file, which has no headings.
    std::size_t epw_column;
};

constexpr auto roles = std::to_array<Role>({
    {"ghi", "|ghi|g(h)|gh|global horizontal irradiance|", "W/m²", -50, 2000, 13},
    {"dni", "|dni|gb(n)|dn|beam|direct normal irradiance|", "W/m²", -50, 2000, 14},
    {"dhi", "|dhi|gd(h)|df|diffuse|diffuse horizontal irradiance|", "W/m²", -50, 2000, 15},
    {"temperature", "|dry-bulb|temperature|t2m|tdry|temp|dry bulb|", "°C", -90, 70, 6},
    {"wind_speed", "|wspd|wind speed|ws10m|windspeed|", "m/s", 0, 90, 21},
    {"year", "|year|", "", 0, 9999, 0},
    {"month", "|month|", "", 0, 9999, 1},
    {"day", "|day|", "", 0, 9999, 2},
    {"hour", "|hour|", "", 0, 9999, 3},
    {"minute", "|minute|", "", 0, 9999, 4},
});

double figure(std::string_view cell, char const* what, double most) {
    auto const number =
        read_number(cell, cell.find(',') == std::string_view::npos ? DecimalMark::point : DecimalMark::comma);
    if (!number || std::abs(*number) > most)
        throw InputError{"The weather file gives {} as its {}. Give a number from -{} to {}.",
                         in_quotes(cell), what, most, most};
    return *number;
}

void set_site(WeatherLayout& layout, std::string_view lat, std::string_view lon, std::string_view zone_h) {
    layout.place = {figure(lat, "latitude", 90), figure(lon, "longitude", 180)};
    layout.utc_offset_min = static_cast<int>(std::lround(60 * figure(zone_h, "time zone", 14)));
    // A site far from Greenwich with a zone of 0 has UTC stamps.
    if (layout.utc_offset_min != 0 ||
        (std::abs(layout.place.lon) < 26 && layout.format != WeatherFormat::pvgis))
        layout.site_offset_min = layout.utc_offset_min;
}

void read_headings(WeatherLayout& layout, Sheet const& sheet, std::size_t row) {
    layout.first_row = row + 1;
    Cells const headings = sheet.cells(row);
    for (std::size_t index = 0; index < headings.size(); ++index) {
        std::string const heading = cell_text(headings[index]),
                          name = folded(heading.substr(0, heading.find(" (")));
        bool const is_stamp = name.starts_with("time") || name == "date";
        if (heading.empty() || is_stamp || name.ends_with(" source") || name.ends_with(" uncert"))
            continue;
        auto const* role = std::ranges::find_if(roles, [&](Role const& each) {
            return each.headings.find("|" + name + "|") != std::string_view::npos;
        });
        std::size_t const bracket = heading.find(" (");
        if (role != roles.end() && !layout.find(role->name))
            layout.columns.push_back({role->name, heading, role->unit, index, role->lowest, role->highest});
        else
            layout.columns.push_back({"", heading,
                                      bracket == std::string::npos
                                          ? ""
                                          : heading.substr(bracket + 2, heading.size() - bracket - 3),
                                      index});
    }
}

WeatherLayout tmy3(Sheet const& sheet) {
    Cells const site = sheet.cells(0);
    WeatherLayout layout{WeatherFormat::tmy3, cell_text(cell_at(site, 1))};
    set_site(layout, cell_at(site, 4), cell_at(site, 5), cell_at(site, 3));
    read_headings(layout, sheet, 1);
    return layout;
}

WeatherLayout epw(Sheet const& sheet) {
    Cells const site = sheet.cells(0);
    WeatherLayout layout{WeatherFormat::epw, cell_text(cell_at(site, 1))};
    set_site(layout, cell_at(site, 6), cell_at(site, 7), cell_at(site, 8));
    while (layout.first_row < sheet.size() && !is_number(sheet.cells(layout.first_row).front()))
        ++layout.first_row;
    constexpr std::array headings{"Global Horizontal Radiation",
                                  "Direct Normal Radiation",
                                  "Diffuse Horizontal Radiation",
                                  "Dry Bulb Temperature",
                                  "Wind Speed",
                                  "Year",
                                  "Month",
                                  "Day",
                                  "Hour",
                                  "Minute"};
    for (std::size_t at = 0; at < roles.size(); ++at)
        layout.columns.push_back({roles.at(at).name, headings.at(at), roles.at(at).unit,
                                  roles.at(at).epw_column, roles.at(at).lowest, roles.at(at).highest});
    layout.columns.insert(layout.columns.end(), {{"", "Dew Point Temperature", "°C", 7, -90, 70},
                                                 {"", "Relative Humidity", "%", 8, 0, 110},
                                                 {"", "Atmospheric Pressure", "Pa", 9, 0, 120'000},
                                                 {"", "Wind Direction", "°", 20, 0, 360}});
    return layout;
}

WeatherLayout nsrdb(Sheet const& sheet) {
    std::map<std::string, std::string_view> site;
    Cells const keys = sheet.cells(0), values = sheet.cells(1);
    for (std::size_t index = 0; index < keys.size(); ++index)
        site.emplace(folded(keys[index]), cell_at(values, index));
    auto const either = [&](char const* key, char const* other) {
        return site.contains(key) ? site[key] : site[other];
    };
    WeatherLayout layout{WeatherFormat::nsrdb, is_missing(site["city"]) ? "" : cell_text(site["city"])};
    set_site(layout, either("latitude", "lat"), either("longitude", "lon"), either("time zone", "tz"));
    if (!site["local time zone"].empty())
        layout.site_offset_min =
            static_cast<int>(std::lround(60 * figure(site["local time zone"], "local time zone", 14)));
    read_headings(layout, sheet, 2);
    if (layout.find("minute"))
        layout.snapshot_lag_min = 0;
    if (folded(site["source"]) == "nsrdb")
        layout.wind_height_m = 2;
    return layout;
}

std::optional<WeatherLayout> pvgis(Sheet const& sheet) {
    std::map<std::string, std::string_view> site;
    for (std::size_t row = 0; row < std::min<std::size_t>(sheet.size(), 60); ++row) {
        std::string_view const line = sheet.text(row);
        if (folded(sheet.cells(row).front()).starts_with("time")) {
            WeatherLayout layout{WeatherFormat::pvgis};
            set_site(layout, site["latitude"], site["longitude"], "0");
            layout.snapshot_lag_min = site.contains("irradiance")
                                          ? 60 * figure(site["irradiance"], "irradiance time offset", 1)
                                          : 0;
            read_headings(layout, sheet, row);
            return layout;
        }
        if (std::size_t const colon = line.find(':'); colon != std::string_view::npos) {
            std::string_view const value = trimmed(line.substr(colon + 1));
            std::string const key = folded(sheet.cells(row).front());
            site[key.substr(0, key.find(' '))] = value.substr(0, value.find_last_of("0123456789") + 1);
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<WeatherLayout> WeatherLayout::of(Sheet const& sheet) {
    if (sheet.size() < 3)
        return std::nullopt;
    Cells const first = sheet.cells(0);
    auto const names = [&](char const* key, char const* other) {
        return std::ranges::any_of(first, [&](std::string_view cell) {
            return lower_case(cell) == key || lower_case(cell) == other;
        });
    };
    if (first.front() == "LOCATION" && is_number(cell_at(first, 6)))
        return epw(sheet);
    if (folded(sheet.cells(1).front()) == "date (mm/dd/yyyy)")
        return tmy3(sheet);
    if (names("latitude", "lat") && names("time zone", "tz") && !is_number(sheet.cells(2).front()) &&
        !parse_stamp(sheet.cells(2).front()))
        return nsrdb(sheet);
    return folded(first.front()).starts_with("latitude (decimal degrees)") ? pvgis(sheet) : std::nullopt;
}

WeatherColumn const* WeatherLayout::find(std::string_view role) const {
    auto const found = std::ranges::find(columns, role, &WeatherColumn::role);
    return found == columns.end() ? nullptr : &*found;
}

std::vector<std::string> WeatherLayout::names() const {
    std::vector<std::string> all{"pv", "wind", "hub_speed", "plane"};
    for (auto const& column : columns)
        if (column.role.empty() || !column.unit.empty())
            all.push_back(column.heading);
    return all;
}

} // namespace islet
