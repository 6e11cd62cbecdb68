#include "io/encoding.hpp"
#include "io/weather/weather_layout.hpp"

#include <cmath>
#include <map>

namespace islet {

std::optional<WeatherLayout> as_pvgis(Sheet const& sheet) {
    constexpr std::size_t most_title_rows = 60;
    if (!folded(sheet.cells(0).front()).starts_with("latitude (decimal degrees)"))
        return std::nullopt;
    // By the first word of each label.
    std::map<std::string, std::string_view> site;
    std::size_t row = 0;
    for (; !folded(sheet.cells(row).front()).starts_with("time"); ++row) {
        if (row + 1 == std::min(sheet.size(), most_title_rows))
            return std::nullopt;
        std::string_view const line = sheet.text(row);
        std::size_t const first = line.find_first_of("-0123456789", line.find(':'));
        if (first == std::string_view::npos)
            continue;
        std::string const key = folded(sheet.cells(row).front());
        std::string_view const value = line.substr(first);
        site[key.substr(0, key.find_first_of(" :"))] = value.substr(0, value.find_last_of("0123456789") + 1);
    }
    WeatherLayout layout{"PVGIS", WeatherStamps::in_one_cell};
    layout.set_place(site["latitude"], site["longitude"]);
    layout.snapshot_lag_min = site.contains("irradiance")
                                  ? 60 * heading_figure(site["irradiance"], "irradiance time offset", 1)
                                  : 0;
    if (!site["slope"].empty())
        layout.tilt_deg = heading_figure(site["slope"], "slope", 90);
    // PVGIS counts from the south.
    if (!site["azimuth"].empty())
        layout.azimuth_deg = std::fmod(180 + heading_figure(site["azimuth"], "azimuth", 180), 360);
    if (double const kw = site["nominal"].empty() ? 0 : heading_figure(site["nominal"], "nominal power", 1e9);
        kw > 1e-6)
        layout.rated_kw = kw;
    Cells const headings = sheet.cells(row);
    if (auto const power = std::ranges::find(headings, "P"); power != headings.end())
        layout.add_column(static_cast<std::size_t>(power - headings.begin()), "P", "power");
    layout.read_headings(sheet, row);
    // Light on a level plane serves an array of any tilt.
    for (auto const& [tilted, level] :
         {std::pair{"poa", "ghi"}, {"poa_beam", "beam_horizontal"}, {"poa_diffuse", "dhi"}})
        if (auto const column = std::ranges::find(layout.columns, tilted, &WeatherColumn::role);
            column != layout.columns.end() && layout.tilt_deg == 0)
            column->role = level;
    return layout;
}

} // namespace islet
