#include "io/series/into_project.hpp"
#include "tests/io/series_fixture.hpp"

#include <cmath>

namespace islet::test {
namespace {

class Plausible : public testing::Test {
protected:
    /// A share of the rating that peaks at noon, at the middle of an hour.
    static double sun(int hour) { return std::max(0.0, 0.8 - 0.15 * std::abs(hour % 24 - 11.5)); }

    std::string import(std::string const& headings, std::function<double(int)> const& value,
                       char const* target, int step_min = 60, SeriesOptions const& options = {}) {
        project = project_of("'currency': 'EUR', 'buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': "
                             "'house', 'bus': 'a', 'p_kw': 5}], 'grids': [{'id': 'grid', 'bus': 'a'}],"
                             "'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 500}]");
        return said(add_series(
            project,
            read_series(headings + "\n" + stamped_rows("2023-06-01", 2880 / step_min, step_min, value),
                        options),
            "p", find_target(project, target), Alignment::dates));
    }

    double peak_kw() const {
        return project.renewables[0].rating_kw * std::ranges::max(project.profiles.at(0).values);
    }

    Project project;
};

TEST_F(Plausible, OutputForEachRatedKilowattOrForAStatedArrayIsAShare) {
    for (auto const& [headings, factor] :
         std::vector<std::pair<std::string, double>>{{"Time,PV (kW/rated kW)", 1},
                                                     {"Time,PV (W/kWp)", 1000},
                                                     {"Time,pv_kw_per_kw_installed", 1},
                                                     {"Time,Yield [kWh/kWp]", 0.5},
                                                     {"Time,Output (W) per kWp", 1000},
                                                     {"DC System Size (kW),4\n\nTime,AC (W)", 4000},
                                                     {"Installed capacity: 2.5 MWp\n\nTime,kWh", 1250},
                                                     {"Time,Roof 8 kWp (kW)", 8},
                                                     {"System size: 1,950 kWp\n\nTime,kW", 1950},
                                                     {"Anlagenleistung: 1.200 kWp\n\nTime,kW", 1200},
                                                     {"Size: 1 200 kWc\n\nTime,kW", 1200},
                                                     {"Inverter size (kW),3\n\nTime,kW", 500}}) {
        EXPECT_THAT(import(
                        headings, [&, by = factor](int row) { return by * sun(row / 2); }, "pv", 30),
                    Not(HasSubstr("Warning")))
            << headings;
        EXPECT_NEAR(peak_kw(), 500 * 0.725, 1e-6) << headings;
    }
}

TEST_F(Plausible, ASmallArraysOutputIsDoubtedUntilItsRatingIsGiven) {
    auto const output = [](int hour) { return 4 * sun(hour); };
    EXPECT_THAT(import("Time,kW", output, "pv"),
                HasSubstr("Warning: 'pv' would peak at 0.58% of its rating"));
    SeriesOptions options;
    options.rated_kw = 4;
    EXPECT_THAT(import("Time,kW", output, "pv", 60, options), Not(HasSubstr("Warning")));
    EXPECT_NEAR(peak_kw(), 362.5, 1e-6);
    EXPECT_THAT(refusal([&] { import("Capacity: 1 kW\n\nTime,kW", output, "pv"); }), HasSubstr("--rated-kw"));
}

TEST_F(Plausible, SunAtNightFlatLoadsAndWrongPrefixesAreWarnedOf) {
    EXPECT_THAT(import(
                    "Time,share", [](int hour) { return sun(hour + 8); }, "pv"),
                HasSubstr("at night"));
    EXPECT_THAT(import(
                    "Time,share", [](int hour) { return sun(hour + 4); }, "pv"),
                HasSubstr("centred on 08:00"));
    EXPECT_THAT(import(
                    "Time,kW", [](int hour) { return 8000 + sun(hour); }, "house"),
                AllOf(HasSubstr("more than a bus of 0.4 kV"), HasSubstr("load factor")));
    EXPECT_THAT(import(
                    "Time,MW", [](int hour) { return 2 + sun(hour); }, "house"),
                HasSubstr("far from the 5"));
    EXPECT_THAT(import(
                    "Time,kW", [](int hour) { return 2 + sun(hour); }, "house"),
                Not(HasSubstr("Warning")));
    EXPECT_THAT(import(
                    "Time,EUR/kWh", [](int) { return 85; }, "grid"),
                HasSubstr("mean price would be 85 EUR"));
}

TEST_F(Plausible, TwoStatedSizesAreAskedAboutAndGenerationIsNoDemand) {
    EXPECT_THAT(refusal([&] {
                    import(
                        "Array 1 size: 60 kWp\nArray 2 size: 40 kWp\n\nTime,kW",
                        [](int hour) { return 100 * sun(hour); }, "pv");
                }),
                HasSubstr("--rated-kw 100"));
    EXPECT_THAT(import("Time,Generation_kW", sun, "house"), HasSubstr("is generation, and no demand"));
}

} // namespace

} // namespace islet::test
