#include "tests/io/series_fixture.hpp"

#include <cmath>
#include <numbers>

namespace islet::test {
namespace {

/// Light on a level plane at the equator and an equinox, in the middle of an hour. On 20 March, noon is at
/// 12:07½.
double global_w_m2(int hour) {
    return std::round(std::max(0.0, 950 * std::cos((hour % 24 + 0.5 - 12.125) * std::numbers::pi / 12)));
}

std::string each_hour(std::function<std::string(int)> const& row) {
    std::string text;
    for (int hour = 0; hour < 48; ++hour)
        text += row(hour) + "\n";
    return text;
}

SeriesOptions facing(char const* series, double tilt_deg, double azimuth_deg) {
    SeriesOptions options = column(series);
    options.pv.tilt_deg = tilt_deg;
    options.pv.azimuth_deg = azimuth_deg;
    return options;
}

/// With the clock right, arrays that face east and west get the same.
void expect_balanced(std::string const& text) {
    double const east = sum_of(read_series(text, facing("plane", 40, 90)).values),
                 west = sum_of(read_series(text, facing("plane", 40, 270)).values);
    EXPECT_NEAR(east / west, 1, 0.03);
    double level = 0;
    for (int hour = 0; hour < 48; ++hour)
        level += global_w_m2(hour);
    EXPECT_NEAR(sum_of(read_series(text, facing("plane", 0, 180)).values) / level, 0.98, 0.02);
}

TEST(WeatherLayouts, ErbsGivesThePublishedDiffuseShares) {
    SunPosition const sun{0, 0.6, 0.8, 1250};
    for (auto const& [clearness, share] : {std::pair{0.1, 0.991}, {0.5, 0.65915}, {0.9, 0.165}}) {
        Irradiance const light = split_global(1000 * clearness, sun);
        EXPECT_NEAR(light.diffuse_horizontal / light.global_horizontal, share, 1e-5);
        EXPECT_NEAR(0.8 * light.direct_normal + light.diffuse_horizontal, 1000 * clearness, 1e-9);
    }
}

TEST(WeatherLayouts, NasaPowerKeepsUtcOrTheLongitudesZone) {
    for (int const ahead_h : {0, 5}) {
        std::string const text = fmt::format("-BEGIN HEADER-\nDates (month/day/year): 03/20/2022 through "
                                             "03/21/2022 in {}\nLocation: Latitude  0.0   Longitude -75.0\n"
                                             "ALLSKY_SFC_SW_DWN  Irradiance (MJ/hr)\nT2M  Temperature "
                                             "(C)\n-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN,T2M\n",
                                             ahead_h > 0 ? "UTC" : "LST") +
                                 each_hour([&](int hour) {
                                     return fmt::format("2022,3,{},{},{},25", 20 + hour / 24, hour % 24,
                                                        global_w_m2(hour + 24 - ahead_h) * 0.0036);
                                 });
        expect_balanced(text);
        EXPECT_EQ(read_series(text, column("pv")).utc_offset_min, 60 * (ahead_h - 5));
    }
}

TEST(WeatherLayouts, OpenMeteosLightIsThatOfTheHourBefore) {
    std::string const text = "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_"
                             "abbreviation\n0.0,45.0,10,10800,Africa/Nairobi,EAT\n\n"
                             "time,temperature_2m (°F),shortwave_radiation (W/m²),wind_speed_100m (km/h)\n" +
                             each_hour([](int hour) {
                                 return fmt::format("2022-03-{}T{:02}:00,77,{},36", 20 + hour / 24, hour % 24,
                                                    global_w_m2(hour + 23));
                             }) +
                             "\ntime,rain_sum (mm)\n2022-03-20,0\n";
    expect_balanced(text);
    EXPECT_EQ(read_series(text, column("temperature")).values[0], 25);
    EXPECT_NEAR(read_series(text, column("hub_speed")).values[0], 10 * std::pow(0.5, 0.143), 1e-5);
}

TEST(WeatherLayouts, PvgisKeepsItsEpwInUtc) {
    std::string const text =
        "LOCATION,unknown,-,unknown,ECMWF/ERA,unknown,0.0,30.0,2,100\nCOMMENTS 2,Irradiance Time Offset "
        "(h):-0.5\n" +
        each_hour([](int hour) {
            double const light = global_w_m2(hour + 2);
            return fmt::format("2018,3,{},{},0,?,25,1,80,99000,9999,9999,280,{},{},{},0,0,0,0,200,2",
                               20 + hour / 24, hour % 24 + 1, light, light > 0 ? 760 : 0, 0.2 * light);
        });
    expect_balanced(text);
    EXPECT_EQ(start_text(read_series(text, column("pv")).standard_start_min.value()), "2018-03-20 02:00");
}

TEST(WeatherLayouts, PvgisHourlyGivesItsOwnPowerOrItsOwnPlane) {
    auto const file = [](int slope, bool has_power) {
        return fmt::format("Latitude (decimal degrees):\t0.000\nLongitude (decimal degrees):\t0.000\nSlope: "
                           "{} deg. (optimum)\nAzimuth: -90 deg.\n{}time,{}G(i),T2m\n",
                           slope, has_power ? "Nominal power of the PV system (c-Si) (kWp):\t4.0\n" : "",
                           has_power ? "P," : "") +
               each_hour([&](int hour) {
                   return fmt::format("202003{}:{:02}30,{}{},20", 20 + hour / 24, hour % 24,
                                      has_power ? "3000," : "", global_w_m2(hour));
               });
    };
    EXPECT_THAT(read_series(file(30, true), facing("pv", 30, 90)).values, Each(0.75));
    EXPECT_NEAR(read_series(file(30, false), column("plane")).values[11], 0.97 * global_w_m2(11), 0.06);
    EXPECT_THAT(refusal([&] { read_series(file(30, true), facing("pv", 10, 90)); }),
                HasSubstr("tilt of 30° facing 90°"));
    expect_balanced(file(0, true));
}

} // namespace

} // namespace islet::test
