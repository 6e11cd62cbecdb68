#include "io/series/preamble.hpp"
#include "io/weather/weather_layout.hpp"

#include <QRegularExpression>

#include <array>
#include <cmath>

namespace islet {
namespace {

/// A file may hold the present weather, hours and days, each under its own headings. Finds the longest block
/// of times.
void find_hourly_block(Sheet const& sheet, WeatherLayout& layout) {
    std::size_t longest = 0;
    for (std::size_t row = 2, first = 0; row <= sheet.size(); ++row) {
        if (row < sheet.size() && sheet.text(row).find("time") > 1)
            continue;
        if (first > 0 && row - first > longest) {
            std::string_view const stamp = sheet.cells(first).front();
            bool const is_unix = parse_number(stamp).has_value();
            if (is_unix || stamp.find(':') != std::string_view::npos) {
                longest = row - first;
                layout.stamps = is_unix ? WeatherStamps::unix_s : WeatherStamps::in_one_cell;
                layout.first_row = first;
                layout.end_row = row;
            }
        }
        first = row + 1;
    }
}

void add_open_meteo_columns(Cells const& headings, WeatherLayout& layout) {
    static QRegularExpression const wind{R"(^wind_?speed_(\d{1,3})m)"};
    constexpr auto lights =
        std::to_array<std::pair<std::string_view, char const*>>({{"shortwave_radiation", "ghi"},
                                                                 {"direct_normal_irradiance", "dni"},
                                                                 {"diffuse_radiation", "dhi"},
                                                                 {"direct_radiation", "beam_horizontal"},
                                                                 {"global_tilted_irradiance", "poa"}});
    auto const light_in = [&](std::string_view heading) {
        auto const* found =
            std::ranges::find_if(lights, [&](auto const& light) { return heading.starts_with(light.first); });
        return found == lights.end() || heading.find("clear_sky") != std::string_view::npos ? ""
                                                                                            : found->second;
    };
    auto const is_instant = [](std::string_view heading) {
        return heading.find("_instant") != std::string_view::npos;
    };
    auto const height_m_in = [](std::string_view heading) {
        return wind.match(QString::fromStdString(std::string{heading})).captured(1).toInt();
    };
    // Light is the mean of the hour before its stamp, unless it is marked as an instant's.
    layout.stamps_end_steps = std::ranges::any_of(headings, [&](std::string_view heading) {
        return *light_in(heading) != '\0' && !is_instant(heading);
    });
    if (!layout.stamps_end_steps)
        layout.snapshot_lag_min = 0;
    int const highest_m = height_m_in(std::ranges::max(headings, {}, height_m_in));
    layout.wind_height_m = highest_m > 0 ? highest_m : layout.wind_height_m;
    for (std::size_t index = 1; index < headings.size(); ++index) {
        std::string const heading = cell_text(headings[index]);
        std::string role = is_instant(heading) == layout.stamps_end_steps ? "" : light_in(heading);
        if (heading.starts_with("temperature_2m") || (highest_m > 0 && height_m_in(heading) == highest_m))
            role = heading.starts_with('t') ? "temperature" : "wind_speed";
        std::size_t const bracket = heading.find(" (");
        if (!heading.empty())
            layout.add_column(index, heading, role,
                              bracket == std::string::npos
                                  ? ""
                                  : heading.substr(bracket + 2, heading.size() - bracket - 3));
    }
}

} // namespace

std::optional<WeatherLayout> as_open_meteo(Sheet const& sheet) {
    Cells const keys = sheet.cells(0), values = sheet.cells(1);
    auto const stated = [&](std::string_view key) {
        return cell_at(values, static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin()));
    };
    if (keys.front() != "latitude" || std::ranges::count(keys, "utc_offset_seconds") == 0)
        return std::nullopt;
    WeatherLayout layout{"Open-Meteo"};
    find_hourly_block(sheet, layout);
    if (!layout.end_row)
        return std::nullopt;
    layout.set_place(stated("latitude"), stated("longitude"));
    // One offset holds for the whole file, and is that of the day on which it was asked for.
    auto const offset_min = static_cast<int>(
        std::lround(heading_figure(stated("utc_offset_seconds"), "offset from UTC", 14 * 3600) / 60));
    layout.utc_offset_min = layout.stamps == WeatherStamps::unix_s ? 0 : offset_min;
    layout.zone = Preamble::of(sheet, 2).zone;
    if (offset_min != 0)
        layout.site_offset_min = offset_min;
    add_open_meteo_columns(sheet.cells(layout.first_row - 1), layout);
    return layout;
}

} // namespace islet
