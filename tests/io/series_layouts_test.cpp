#include "tests/io/series_fixture.hpp"

namespace islet::test {
namespace {

/// 0.2 to 1.2, in no order.
double use_in(int step) {
    return 0.2 + (step * 7 % 11) / 10.0;
}

double use_of(int steps) {
    double total = 0;
    for (int step = 0; step < steps; ++step)
        total += use_in(step);
    return total;
}

SeriesOptions where(std::string filter) {
    SeriesOptions options;
    options.where = std::move(filter);
    return options;
}

std::string start_of(TimeSeries const& series) {
    return start_text(series.start_min);
}

std::string repeated(int count, std::function<std::string(int)> const& piece) {
    std::string text;
    for (int index = 0; index < count; ++index)
        text += piece(index);
    return text;
}

TEST(MeterReadings, ARunningTotalGivesItsRisesFromItsFirstStamp) {
    for (char const* heading : {"Time", "End time"}) {
        TimeSeries const series = read_series(
            fmt::format("{},Import (kWh)\n", heading) +
            stamped_rows("2023-02-14", 49, 30, [](int row) { return tidy(8120.5 + use_of(row)); }));
        EXPECT_EQ(start_of(series), "2023-02-14 00:00");
        ASSERT_EQ(series.values.size(), 48);
        EXPECT_NEAR(series.values[3], use_in(3), 1e-9);
        EXPECT_NEAR(series.energy_kwh().value(), use_of(48), 1e-6);
    }
}

TEST(MeterReadings, ADropoutOrADailyCounterIsAskedAboutAndLosesNoEnergy) {
    SeriesOptions cumulative, per_step;
    cumulative.cumulative = per_step.per_step = true;
    for (auto const& reading : std::vector<std::function<double(int)>>{
             [](int row) { return row == 30 ? 0 : 500 + use_of(row); },
             [](int row) { return use_of(row) - use_of(std::max(0, row - 1) / 24 * 24); }}) {
        std::string const text =
            "Time,kWh\n" + stamped_rows("2023-02-14", 73, 60, [&](int row) { return tidy(reading(row)); });
        EXPECT_THAT(refusal([&] { read_series(text); }), HasSubstr("--cumulative or --per-step"));
        EXPECT_NEAR(read_series(text, cumulative).energy_kwh().value(), use_of(72), 1e-6);
        EXPECT_EQ(read_series(text, per_step).values.size(), 73);
    }
}

TEST(SeriesLayouts, HourlyValuesInRowsOfQuartersAreHourly) {
    auto const rows = [](int hourly_rows, int place) {
        return "Time,kWh\n" + repeated(192, [&](int row) {
                   std::string const value =
                       row >= hourly_rows ? "0.25" : (row % 4 == place ? exact(use_in(row / 4)) : "-");
                   return fmt::format("{},{}\n",
                                      start_text(parse_start("2024-01-14").value() + std::int64_t{15} * row),
                                      value);
               });
    };
    for (int const place : {0, 3}) {
        TimeSeries const series = read_series(rows(192, place));
        EXPECT_EQ(std::tuple(series.step_min, series.values.size(), start_of(series)),
                  std::tuple(60, 48U, "2024-01-14 00:00"));
        EXPECT_NEAR(series.energy_kwh().value(), use_of(48), 1e-9);
        EXPECT_NEAR(read_series(rows(96, place)).energy_kwh().value(), use_of(24) + 24, 1e-9);
    }
}

TEST(SeriesLayouts, RegistersAreJoinedByRowsOrByColumns) {
    std::string by_rows = "Time,Register,kWh\n", by_columns = "Time,Day (kWh),Night (kWh),Export (kW)\n";
    for (int row = 0; row < 48; ++row) {
        std::string const stamp = start_text(parse_start("2024-01-18").value() + std::int64_t{60} * row);
        bool const is_day = row % 24 >= 7 && row % 24 < 22;
        by_rows += fmt::format("{0},Offtake {1},{2}\n{0},Injection {1},9\n", stamp, is_day ? "Day" : "Night",
                               use_in(row));
        by_columns += fmt::format("{},{}{}{},9\n", stamp, is_day ? "" : ",", use_in(row), is_day ? "," : "");
    }
    EXPECT_NEAR(read_series(by_rows, where("Register=offtake")).energy_kwh().value(), use_of(48), 1e-9);
    EXPECT_NEAR(read_series(by_columns, column("Day+Night")).energy_kwh().value(), use_of(48), 1e-9);
    EXPECT_THAT(refusal([&] { read_series(by_rows); }), HasSubstr("--where Register=Offtake,"));
    EXPECT_THAT(refusal([&] { read_series(by_rows, where("Register=Offtake Day")); }),
                AllOf(HasSubstr("another register"), Not(HasSubstr("linear"))));
    EXPECT_THAT(refusal([&] { read_series(by_columns, column("Day+Export")); }),
                HasSubstr("not in one unit"));
    EXPECT_THAT(refusal([] {
                    read_series("Time,Area,EUR/MWh\n2024-01-18 00:00,SE3,5\n2024-01-18 00:00,SE4,6\n",
                                where("Area=SE"));
                }),
                HasSubstr("Area=SE3"));
}

TEST(SeriesLayouts, ABlankInOneOfTwoRunningRegistersIsAGap) {
    TimeSeries const series =
        read_series("Time,A+ (kW),B (kW)\n00:00,1,10\n01:00,2,\n02:00,3,30\n", column("A+ + B"));
    EXPECT_THAT(series.values, ElementsAre(11, 22, 33));
    EXPECT_EQ(series.filled, 1);
}

TEST(SeriesLayouts, TheLinesAboveGiveTheClockAndTheUnit) {
    std::string const table = "time,power\n" + stamped_rows("2021-03-14", 30, 60, use_in);
    for (char const* title :
         {"All times are in UTC", "Time zone: UTC", "Timezone,GMT", "# Units: time in UTC"})
        EXPECT_EQ(read_series(fmt::format("{}\n\n{}", title, table)).utc_offset_min, 0) << title;
    for (char const* title : {"Exported 2021-04-01 12:00 UTC", "Time zone: (UTC) Dublin",
                              "Time zone: GMT/BST", "Date: 2021-04-01 12:00 UTC"})
        EXPECT_EQ(read_series(fmt::format("{}\n\n{}", title, table)).utc_offset_min, std::nullopt) << title;
    for (char const* title : {"All values in MW", "# power in MW", "Meter,Kind,Unit\n17,Load,MW", "Unit:,MW",
                              "power   Mean demand (MW)"})
        EXPECT_EQ(read_series(fmt::format("{}\n\n{}", title, table)).unit.symbol, "MW") << title;
    EXPECT_EQ(read_series("power: 856 kWh\n\n" + table).unit.symbol, "");
}

TEST(SeriesLayouts, AUnitIsTakenFromTheColumnNextToTheValues) {
    std::string const text = "Time,Use,Units,Peak,Units\n00:00,1,kWh,5,kW\n01:00,2,kWh,6,kW\n";
    EXPECT_EQ(read_series(text, column("Use")).unit.symbol, "kWh");
    EXPECT_EQ(read_series(text, column("Peak")).unit.symbol, "kW");
    EXPECT_EQ(
        read_series("Meter ID,Value,Type,Time\n77,1,Import (kW),00:00\n77,2,Import (kW),01:00\n").unit.symbol,
        "kW");
    EXPECT_EQ(read_series(",Import,,Export\nTime,kWh,kvarh,kWh\n00:00,1,2,3\n01:00,4,5,6\n", column("Export"))
                  .energy_kwh(),
              9);
    EXPECT_EQ(unit_in_heading("Usage(Real energy in kilowatt-hours)").value().symbol, "kWh");
}

TEST(SeriesLayouts, TheSitesClockIsNotTheTimeOfIssue) {
    TimeSeries const series =
        read_series("IssuedLocal,HourUTC,kW,HourLocal\n2024-01-13 12:00,2024-01-14 00:00,1,2024-01-14 "
                    "02:00\n2024-01-13 12:00,2024-01-14 01:00,2,2024-01-14 03:00\n");
    EXPECT_EQ(start_text(series.standard_start_min.value()), "2024-01-14 02:00");
}

TEST(SeriesLayouts, EndStampsAreSeenThoughTheLastDayIsShort) {
    EXPECT_EQ(start_of(read_series("Time,kW\n" + stamped_rows("2024-01-14 00:30", 90, 30, use_in))),
              "2024-01-14 00:00");
    EXPECT_EQ(start_of(read_series("Time,kW\n" + stamped_rows("2024-01-14 00:30", 95, 30, use_in))),
              "2024-01-14 00:30");
}

TEST(SeriesLayouts, NumbersMayBeHeadings) {
    for (char const* headings : {",0,1", "Hour,2024,2025"}) {
        TimeSeries const series = read_series(
            headings +
                repeated(
                    24, [](int row) { return fmt::format("\n{},{},{}", row, use_in(row), 5 + use_in(row)); }),
            column(headings[0] == ',' ? "1" : "2025"));
        EXPECT_EQ(series.values.size(), 24);
        EXPECT_EQ(series.values[0], 5.2);
    }
    EXPECT_EQ(read_series("2023" + repeated(8760, [](int row) { return fmt::format("\n{}", use_in(row)); }))
                  .values[0],
              0.2);
}

TEST(SeriesLayouts, DaysOfNumberedPeriodsKeepEveryStepAtAChangeOfClocks) {
    std::string text = "MPAN,Date,Total" +
                       repeated(50, [](int period) { return fmt::format(",HH{}", period + 1); }) + ",Unit";
    int step = 0;
    for (int const day : {26, 27, 28})
        text += fmt::format("\n1200,{}/10/2024,99", day) +
                repeated(50,
                         [&](int period) {
                             return period < 48 || day == 27 ? fmt::format(",{}", use_in(step++)) : ",";
                         }) +
                ",kWh";
    SeriesOptions in_london;
    in_london.zone = "Europe/London";
    TimeSeries const series = read_series(text);
    EXPECT_EQ(read_series(text, in_london).values, series.values);
    EXPECT_EQ(std::tuple(series.step_min, series.values.size(), series.filled), std::tuple(30, 146U, 0U));
    EXPECT_NEAR(series.energy_kwh().value(), use_of(146), 1e-9);
}

TEST(SeriesLayouts, NumberedLoadsAreNoPeriods) {
    std::string const text =
        "Time" + repeated(24, [](int load) { return fmt::format(",{}", load + 1); }) +
        repeated(30, [](int row) {
            return "\n" + start_text(parse_start("2024-01-14").value() + std::int64_t{60} * row) +
                   repeated(24, [&](int load) { return fmt::format(",{}", use_in(row + load)); });
        });
    EXPECT_EQ(read_series(text, column("2")).values.size(), 30);
}

TEST(SeriesLayouts, AnHourAndAnIntervalMakeAStamp) {
    TimeSeries const series =
        read_series("Delivery Date,Delivery Hour,Delivery Interval,Price" + repeated(96, [](int row) {
                        return fmt::format("\n08/17/2023,{},{},{}", row / 4 + 1, row % 4 + 1, use_in(row));
                    }));
    EXPECT_EQ(std::tuple(series.step_min, start_of(series), series.values.at(5)),
              std::tuple(15, "2023-08-17 00:00", use_in(5)));
}

TEST(SeriesLayouts, BlocksHaveTitlesDatesAndNames) {
    auto const block = [](char const* heading, char const* day, int add) {
        return fmt::format("\nData for {}\n{},kWh\n", day, heading) +
               stamped_rows(day, 24, 60, [&](int row) { return add + use_in(row); });
    };
    EXPECT_NEAR(
        read_series(block("Time", "2024-01-14", 0) + block("Time", "2024-01-15", 0)).energy_kwh().value(),
        2 * use_of(24), 1e-9);
    std::string const both = block("Delivered", "2024-01-14", 0) + block("Received", "2024-01-14", 1);
    EXPECT_THAT(refusal([&] { read_series(both); }), HasSubstr("Block=Received"));
    EXPECT_NEAR(read_series(both, where("Block=Received")).energy_kwh().value(), 24 + use_of(24), 1e-9);
    std::string const hours =
        "Time,kWh\n" + repeated(24, [](int row) { return fmt::format("{:02}:00,{}\n", row, use_in(row)); });
    TimeSeries const dated = read_series("Day: 2024-01-15\n" + hours + "Day: 2024-01-14\n" + hours);
    EXPECT_EQ(std::tuple(start_of(dated), dated.values.size()), std::tuple("2024-01-14 00:00", 48U));
}

TEST(SeriesLayouts, StampsMayHaveWeekdaysAndTheNamesOfZones) {
    for (char const* text :
         {"maanantai 14.2.2022 06:00", "lun. 14.02.2022 06:00", "måndag 2022-02-14 06:00",
          "Montag, 14. Februar 2022 06:00", "14.02.2022 06:00:00 (CET) - 14.02.2022 07:00:00"})
        EXPECT_EQ(parse_stamp(text).value_or(Stamp{}).midnight(DateOrder::dmy), parse_start("2022-02-14"))
            << text;
    EXPECT_FALSE(parse_stamp("Summe 14.02.2022"));
    EXPECT_THAT(read_series("MTU,Area,EUR/MWh\n2025-01-14 00:00,BZN|XX,20.5\n2025-01-14 "
                            "01:00,BZN|XX,91\n2025-01-14 02:00,BZN|XX,3\n")
                    .values,
                ElementsAre(20.5, 91, 3));
}

TEST(Nem12, ChannelsAreChosenAndNullDataIsAGap) {
    auto const day = [](char const* date, double factor, char const* quality) {
        return fmt::format("300,{}{},{},,,20230401000000\n", date,
                           repeated(48, [&](int step) { return fmt::format(",{}", factor * use_in(step)); }),
                           quality);
    };
    std::string const text = "100,NEM12,202304010900,MDP,RETAILER\n200,NMI1,E1B1,E1,E1,N1,M1,kWh,30,\n" +
                             day("20230301", 5, "E") + day("20230301", 1, "A") + day("20230302", 1, "V") +
                             "400,1,1,A\n400,2,2,N\n400,3,48,A\n200,NMI1,E1B1,B1,B1,N1,M1,Wh,30,\n" +
                             day("20230301", 1, "A") + "900\n";
    EXPECT_THAT(refusal([&] { read_series(text); }), HasSubstr("Channel=B1 export"));
    TimeSeries const used = read_series(text, column("E1"));
    EXPECT_EQ(
        std::tuple(start_of(used), used.utc_offset_min, used.values.size(), used.filled, used.values[1]),
        std::tuple("2023-03-01 00:00", 600, 96U, 1U, use_in(1)));
    EXPECT_NEAR(read_series(text, where("Channel=B1")).energy_kwh().value(), use_of(48) / 1000, 1e-12);
    EXPECT_THAT(
        refusal([&] { read_series("100,NEM12\n200,N,E1,E1,E1,N1,M,kWh,15\n" + day("20230301", 1, "A")); }),
        HasSubstr("Line 3 needs a date and 96 values"));
}

TEST(GreenButton, BlocksFindTheirKindByLinks) {
    auto const type = [](int id, int uom, int direction, int power) {
        return fmt::format(
            "<entry><link rel='self' "
            "href='Type/{0}'/><content><e:ReadingType><e:flowDirection>{1}</"
            "e:flowDirection><e:powerOfTenMultiplier>{2}</e:powerOfTenMultiplier><e:uom>{3}</e:uom></"
            "e:ReadingType></content></entry>"
            "<entry><link rel='self' href='Meter/{0}'/><link rel='related' href='Type/{0}'/></entry>",
            id, direction, power, uom);
    };
    auto const blocks = [](int id) {
        return "<entry><content><e:IntervalBlock>" +
               repeated(3,
                        [&](int hour) {
                            return fmt::format(
                                "<e:IntervalReading><e:timePeriod><e:duration>3600</e:duration><e:start>{}</"
                                "e:start></e:timePeriod><e:value>{}</e:value></e:IntervalReading>",
                                1705208400 + 3600 * hour, 100 * id + hour);
                        }) +
               fmt::format(
                   "</e:IntervalBlock></content><link rel='up' href='Meter/{}/IntervalBlock'/></entry>", id);
    };
    std::string const text =
        "<feed "
        "xmlns:e='http://naesb.org/espi'><entry><e:LocalTimeParameters><e:tzOffset>-18000</e:tzOffset></"
        "e:LocalTimeParameters></entry>" +
        type(1, 72, 1, -1) + type(2, 72, 19, 0) + type(3, 169, 1, 0) + blocks(3) + blocks(2) + blocks(1) +
        "</feed>";
    EXPECT_THAT(refusal([&] { read_series(text); }), HasSubstr("2 channels"));
    TimeSeries const used = read_series(text, where("Channel=consumption"));
    EXPECT_THAT(used.values, ElementsAre(10, 10.1, 10.2));
    EXPECT_EQ(std::tuple(used.unit.symbol, start_text(used.standard_start_min.value())),
              std::tuple("Wh", "2024-01-14 00:00"));
    EXPECT_THAT(read_series(text, column("export")).values, ElementsAre(200, 201, 202));
    EXPECT_THAT(refusal([&] {
                    read_series("<feed xmlns='http://naesb.org/espi'>" +
                                repeated(100, [](int) { return "<a>"; }));
                }),
                HasSubstr("nested"));
}

TEST(SeriesLayouts, EachBlockIsReadByItsOwnHeadings) {
    auto const block = [](char const* above, char const* day, char const* values) {
        return fmt::format("{}\n", above) +
               repeated(24, [&](int hour) { return fmt::format("{} {:02}:00,{}\n", day, hour, values); });
    };
    EXPECT_THAT(read_series(block("Time,In (kW),Out (kW)", "2024-01-14", "5,1") +
                                block("Time,Out (kW),In (kW)", "2024-01-15", "1,5"),
                            column("In"))
                    .values,
                Each(5));
    std::string const two_units =
        block("Time,Use (kWh)", "2024-01-14", "5") + block("Time,Use (Wh)", "2024-01-15", "5000");
    EXPECT_THAT(refusal([&] { read_series(two_units); }), HasSubstr("2 kinds of block"));
    EXPECT_EQ(read_series(two_units, where("Block=Use (Wh)")).energy_kwh(), 120);
    EXPECT_THAT(
        read_series(block("Import\nTime,kW", "2024-01-14", "5") + block("Export\nTime,kW", "2024-01-15", "1"),
                    where("Block=Export"))
            .values,
        Each(1));
}

TEST(SeriesLayouts, ARowLastsUntilTheEndThatItGives) {
    TimeSeries const series =
        read_series("Start,End,kWh\n2024-01-13 23:00,2024-01-14 00:00,4\n" + repeated(20, [](int row) {
                        return fmt::format("2024-01-14 {:02}:{:02},2024-01-14 {:02}:{:02},1\n", row / 4,
                                           row % 4 * 15, (row + 1) / 4, (row + 1) % 4 * 15);
                    }));
    EXPECT_THAT(series.values, AllOf(testing::SizeIs(24), Each(1)));
}

TEST(SeriesLayouts, TitlesAndHeadingsSettleTheClock) {
    std::string const rows = stamped_rows("2024-07-13", 30, 60, use_in);
    EXPECT_EQ(read_series("Timezone,UTC\nTime,kWh\n" + rows).utc_offset_min, 0);
    EXPECT_EQ(start_of(read_series("Stamps mark the end of each interval\nTime,kWh\n" + rows)),
              "2024-07-12 23:00");
    EXPECT_EQ(start_text(read_series("MTU (CET/CEST),kWh\n" + rows).standard_start_min.value()),
              "2024-07-12 23:00");
}

TEST(SeriesLayouts, OddlyWrittenStampsAreReadInOrder) {
    for (auto const& text :
         {"When,kW" + repeated(48,
                               [](int row) {
                                   return fmt::format("\n23/03/{} {:02}:00,{}", 13 + row / 24, row % 24,
                                                      use_in(row));
                               }),
          "Date,Time,kW" + repeated(48,
                                    [](int row) {
                                        return fmt::format("\n202303{},{},{}", 13 + row / 24,
                                                           100 * (row % 24 + 1), use_in(row));
                                    }),
          "PRICES;" + repeated(48, [](int row) {
              return fmt::format("\n2023;03;{};{};{};", 13 + row / 24, row % 24 + 1, use_in(row));
          }) + "\n*"}) {
        TimeSeries const series = read_series(text);
        EXPECT_EQ(std::tuple(start_of(series), series.values.size(), series.values.at(30)),
                  std::tuple("2023-03-13 00:00", 48U, use_in(30)))
            << text.substr(0, 40);
    }
    TimeSeries const from_six = read_series(
        "Date" + repeated(24, [](int hour) { return fmt::format(",{:02}:00", (hour + 6) % 24); }) +
        repeated(2, [](int day) {
            return fmt::format("\n2023-03-{}", 13 + day) +
                   repeated(24, [&](int hour) { return fmt::format(",{}", use_in(24 * day + hour)); });
        }));
    EXPECT_EQ(std::tuple(start_of(from_six), from_six.values.size(), from_six.values.at(20)),
              std::tuple("2023-03-13 06:00", 48U, use_in(20)));
}

TEST(SeriesLayouts, AFactorInTheUnitIsAskedAbout) {
    SeriesOptions options;
    options.unit = "0.1 kW";
    for (std::string const heading : {"Load (0.1 kW)", "Energy (kWh x 1000)", "万kWh"})
        EXPECT_THAT(refusal([&] { read_series("Time," + heading + "\n00:00,10\n01:00,30\n"); }),
                    HasSubstr("has a factor"))
            << heading;
    EXPECT_NEAR(read_series("Time,Load (0.1 kW)\n00:00,10\n01:00,30\n", options).energy_kwh().value(), 4,
                1e-12);
}

} // namespace

} // namespace islet::test
