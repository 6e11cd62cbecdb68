#include "io/series/heading_words.hpp"
#include "io/weather/weather_layout.hpp"

#include <QRegularExpression>

#include <cmath>
#include <map>

namespace islet {

std::optional<WeatherLayout> as_nasa_power(Sheet const& sheet) {
    constexpr std::size_t most_title_rows = 80;
    static QRegularExpression const place{R"(Latitude\W*?(-?[\d.]+)\W+Longitude\W*?(-?[\d.]+))",
                                          QRegularExpression::CaseInsensitiveOption},
        parameter{R"(^"?([A-Z0-9_]+)\s.*\(([^()]*)\)\W*$)"};
    static std::map<std::string, std::string> const roles{{"ALLSKY_SFC_SW_DWN", "ghi"},
                                                          {"ALLSKY_SFC_SW_DNI", "dni"},
                                                          {"ALLSKY_SFC_SW_DIFF", "dhi"},
                                                          {"ALLSKY_SFC_SW_DIRH", "beam_horizontal"},
                                                          {"T2M", "temperature"}};
    if (sheet.text(0).find("BEGIN HEADER") == std::string_view::npos)
        return std::nullopt;
    QRegularExpressionMatch site;
    std::map<std::string, std::string> units;
    bool is_utc = false;
    std::size_t row = 0;
    for (; std::ranges::count(sheet.cells(row), "YEAR") == 0; ++row) {
        if (row + 1 == std::min(sheet.size(), most_title_rows))
            return std::nullopt;
        std::string const line = cell_text(sheet.text(row).substr(0, 400));
        site = site.hasMatch() ? site : place.match(QString::fromStdString(line));
        is_utc = is_utc || (mentions(line, {"dates", "time"}) && mentions(line, {"utc"}));
        if (auto const found = parameter.match(QString::fromStdString(line)); found.hasMatch())
            units[found.captured(1).toStdString()] = found.captured(2).toStdString();
    }
    // Files by the day or for a region are read as any other table.
    Cells const headings = sheet.cells(row);
    if (!site.hasMatch() || std::ranges::count(headings, "HR") == 0)
        return std::nullopt;
    WeatherLayout layout{"NASA POWER"};
    layout.set_place(site.captured(1).toStdString(), site.captured(2).toStdString());
    if (!is_utc) {
        layout.site_offset_min = layout.utc_offset_min =
            60 * static_cast<int>(std::lround(layout.place.lon / 15));
        layout.notes.emplace_back("Its local solar time is the zone of the longitude. Name the site's time "
                                  "zone if its clocks keep another.");
    }
    // The wind nearest to a hub comes first, and so takes the role.
    for (int const height_m : {50, 10, 2}) {
        std::string const name = fmt::format("WS{}M", height_m);
        if (auto const column = std::ranges::find(headings, name); column != headings.end()) {
            layout.wind_height_m = layout.find("wind_speed") ? layout.wind_height_m : height_m;
            layout.add_column(static_cast<std::size_t>(column - headings.begin()), name, "wind_speed",
                              units[name]);
        }
    }
    for (std::size_t index = 0; index < headings.size(); ++index)
        if (std::string const name = cell_text(headings[index]);
            (units.contains(name) || roles.contains(name)) &&
            std::ranges::count(layout.columns, index, &WeatherColumn::index) == 0)
            layout.add_column(index, name, roles.contains(name) ? roles.at(name) : "", units[name]);
    layout.read_headings(sheet, row);
    return layout;
}

} // namespace islet
