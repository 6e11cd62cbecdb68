#include "io/weather/weather_layout.hpp"

#include "io/encoding.hpp"
#include "io/series/units.hpp"
#include "io/table/numbers.hpp"
#include "model/problem.hpp"

#include <array>
#include <cmath>

namespace islet {
namespace {

struct Role {
    char const* name;
    /// Folded, between bars, and without any unit.
    std::string_view headings;
    char const* unit;
    double lowest, highest;
};

/// "poa" is the plane of the array.
constexpr auto roles = std::to_array<Role>({
    {"ghi", "|ghi|g(h)|gh|global horizontal irradiance|", "W/m²", -50, 2000},
    {"dni", "|dni|gb(n)|dn|beam|direct normal irradiance|", "W/m²", -50, 2000},
    {"dhi", "|dhi|gd(h)|df|diffuse|diffuse horizontal irradiance|", "W/m²", -50, 2000},
    {"beam_horizontal", "|gb(h)|", "W/m²", -50, 2000},
    {"poa", "|g(i)|", "W/m²", -50, 2000},
    {"poa_beam", "|gb(i)|", "W/m²", -50, 2000},
    {"poa_diffuse", "|gd(i)|", "W/m²", -50, 2000},
    {"poa_reflected", "|gr(i)|", "W/m²", -50, 2000},
    {"power", "", "W", -900, 1e12},
    {"temperature", "|dry-bulb|temperature|t2m|tdry|temp|dry bulb|", "°C", -90, 70},
    {"wind_speed", "|wspd|wind speed|ws10m|windspeed|", "m/s", 0, 90},
    {"year", "|year|", "", 0, 9999},
    {"month", "|month|mo|", "", 0, 9999},
    {"day", "|day|dy|", "", 0, 9999},
    {"hour", "|hour|hr|", "", 0, 9999},
    {"minute", "|minute|", "", 0, 9999},
});

/// Sets the column to come in its role's unit. Light in units of energy is that of an hour.
void convert_from(std::string const& unit, WeatherColumn& column) {
    std::string const letters = folded(unit);
    if (column.unit == "W/m²" &&
        (letters.starts_with('w') || letters.starts_with("kw") || letters.starts_with("mj"))) {
        column.factor = letters.starts_with('w') ? 1 : (letters.starts_with("kw") ? 1000 : 1e6 / 3600);
    } else if (column.unit == "°C" && (letters.ends_with('c') || letters.ends_with('f'))) {
        column.factor = letters.ends_with('f') ? 5.0 / 9 : 1;
        column.shift = letters.ends_with('f') ? -160.0 / 9 : 0;
    } else if (auto const speed =
                   parse_unit(letters == "kn" ? "knots" : (letters == "mp/h" ? "mph" : letters));
               column.unit == "m/s" && speed && speed->quantity == Quantity::speed) {
        column.unit = speed->symbol;
        column.highest /= speed->size;
    } else {
        throw InputError{
            "The weather file gives {} in {}, which Islet cannot convert to {}. Download it in that unit.",
            in_quotes(column.heading), in_quotes(unit), column.unit};
    }
}

} // namespace

double heading_figure(std::string_view cell, char const* what, double most) {
    auto const number =
        read_number(cell, cell.find(',') == std::string_view::npos ? DecimalMark::point : DecimalMark::comma);
    if (!number || std::abs(*number) > most)
        throw InputError{"The weather file gives {} as its {}. Give a number from -{} to {}.",
                         in_quotes(cell), what, most, most};
    return *number;
}

void WeatherLayout::set_place(std::string_view lat, std::string_view lon) {
    place = {heading_figure(lat, "latitude", 90), heading_figure(lon, "longitude", 180)};
}

void WeatherLayout::add_column(std::size_t index, std::string heading, std::string const& role,
                               std::string const& unit) {
    auto const* known = std::ranges::find(roles, role, &Role::name);
    if (known == roles.end() || find(role)) {
        columns.push_back({"", std::move(heading), unit, index});
        return;
    }
    columns.push_back({role, std::move(heading), known->unit, index, known->lowest, known->highest});
    if (!unit.empty())
        convert_from(unit, columns.back());
}

void WeatherLayout::read_headings(Sheet const& sheet, std::size_t row) {
    first_row = row + 1;
    Cells const headings = sheet.cells(row);
    for (std::size_t index = 0; index < headings.size(); ++index) {
        std::string const heading = cell_text(headings[index]),
                          name = folded(heading.substr(0, heading.find(" (")));
        bool const is_stamp = name.starts_with("time") || name == "date";
        if (name.empty() || is_stamp || name.ends_with(" source") || name.ends_with(" uncert") ||
            std::ranges::count(columns, index, &WeatherColumn::index) > 0)
            continue;
        auto const* role = std::ranges::find_if(roles, [&](Role const& each) {
            return each.headings.find("|" + name + "|") != std::string_view::npos;
        });
        std::size_t const bracket = heading.find(" (");
        if (role != roles.end() && !find(role->name))
            add_column(index, heading, role->name);
        else
            add_column(index, heading, "",
                       bracket == std::string::npos
                           ? ""
                           : heading.substr(bracket + 2, heading.size() - bracket - 3));
    }
}

std::optional<WeatherLayout> WeatherLayout::of(Sheet const& sheet) {
    for (auto const recognise : {as_epw, as_tmy3, as_nsrdb, as_pvgis, as_nasa_power, as_open_meteo})
        if (auto layout = sheet.size() < 3 ? std::nullopt : recognise(sheet))
            return layout;
    return std::nullopt;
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
