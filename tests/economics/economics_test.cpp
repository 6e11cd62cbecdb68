#include "economics/cash_flow.hpp"
#include "io/project_file.hpp"
#include "tests/support/matchers.hpp"

#include <QTemporaryDir>

namespace islet::test {
namespace {

TEST(CashFlows, ReplaceAndSalvageOnAStraightLine) {
    // Bought at 0, 8 and 16; at 20 half of the third is left.
    auto const costs = CashFlow{{20, 0.1}}.buy(1000, {8, 0.3, 0.6}).present_costs();
    EXPECT_DOUBLE_EQ(costs.at("capital"), 1000);
    EXPECT_DOUBLE_EQ(costs.at("incentive"), -300);
    EXPECT_NEAR(costs.at("replacements"), 600 * 0.4665074 + 600 * 0.2176291, 1e-3);
    EXPECT_NEAR(costs.at("salvage"), -300 * 0.1486436, 1e-3);
}

TEST(CashFlows, BuyNothingInTheLastInstant) {
    EXPECT_DOUBLE_EQ((CashFlow{{20, 0}}.buy(1000, {10}).present_cost()), 2000);
    EXPECT_NEAR((CashFlow{{10, 0}}.buy(1000, {10.0 / 3}).present_cost()), 3000, 1e-6);
    EXPECT_DOUBLE_EQ((CashFlow{{10, 0}}.buy(1000, {40}).present_cost()), 250);
    // What was refunded is not salvaged too.
    EXPECT_NEAR((CashFlow{{10, 0}}.buy(1000, {40, 0.6}).present_cost()), 100, 1e-9);
}

TEST(CashFlows, EscalateFromTheSecondYear) {
    Finance const finance{3, 0, 0.1, -0.5};
    EXPECT_NEAR(lifetime_factor(finance, "demand_charge"), 1 + 1.1 + 1.21, 1e-12);
    EXPECT_NEAR(lifetime_factor(finance, "fuel"), 1.75, 1e-12);
    EXPECT_NEAR(lifetime_factor(finance, "om"), 3, 1e-12);
}

TEST(CashFlows, GiveTheTextbookReturnAndPayback) {
    CashFlow flow{{5, 0.1}};
    flow.buy(1000, {}).pay_yearly("om", -300);
    EXPECT_NEAR(flow.rate_of_return().value_or(0), 0.152382, 1e-6);
    EXPECT_NEAR(flow.payback_years(false).value_or(0), 10.0 / 3, 1e-9);
    // Four discounted years bring 950.96, and the fifth 186.28.
    EXPECT_NEAR(flow.payback_years(true).value_or(0), 4 + 49.04 / 186.28, 1e-3);
}

TEST(CashFlows, PayBackOnlyOnceAReplacementIsMadeUpFor) {
    CashFlow flow{{10, 0}};
    flow.buy(1000, {5}).pay_yearly("om", -250);
    EXPECT_NEAR(flow.payback_years(false).value_or(0), 8, 1e-9);
}

TEST(CashFlows, HaveNoReturnWithoutSavingsOrWithoutOutlay) {
    CashFlow loss{{10, 0.05}}, gift{{10, 0.05}};
    EXPECT_FALSE(loss.buy(1000, {}).pay_yearly("om", 10).rate_of_return());
    EXPECT_FALSE(loss.payback_years(false));
    EXPECT_FALSE(gift.pay_yearly("om", -10).rate_of_return());
}

Project with_rates(std::string const& start, std::string const& rates, std::string const& study) {
    return project_of("'start': '" + start +
                      R"(', 'buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'l', 'bus': 'a', 'p_kw': 1}],
        'grids': [{'id': 'g', 'bus': 'a', 'buy_price': 1, 'rates': [)" +
                      rates + "]}], 'studies': [{'id': 's', 'kind': 'schedule', " + study + "}]");
}

TEST(Rates, WrapAroundMidnightAndNewYearAndTheLaterOneWins) {
    std::string const rates = "{'from_month': 12, 'to_month': 1, 'from_h': 22, 'to_h': 6, 'buy_price': 2}, "
                              "{'from_h': 5.5, 'to_h': 7, 'buy_price': 10}";
    // 31 January: 7.5 h at 2 and 1.5 h at 10. 1 February: only the 1.5 h.
    EXPECT_NEAR(cost(run(with_rates("2025-01-31", rates, "'hours': 48"))), (15 + 15 + 15) + (22.5 + 15),
                1e-6);
    EXPECT_NEAR(cost(run(with_rates("2025-01-31 00:30", rates, "'start_h': 4, 'hours': 4, 'step_min': 120"))),
                2 + 15 + 1.5, 1e-6);
}

TEST(Rates, AreRefusedWhereTheyCannotBeMeant) {
    auto const problems = [](char const* start, char const* rate) {
        return said(check_project(with_rates(start, rate, "'hours': 1")));
    };
    EXPECT_THAT(problems("", "{'days': 'weekends', 'buy_price': 1}"),
                AllOf(HasSubstr("Grid 'g', rates"), HasSubstr("start date")));
    EXPECT_THAT(problems("", "{'from_h': 3}"), HasSubstr("no price"));
    EXPECT_THAT(problems("", "{'from_h': 3, 'to_h': 3, 'buy_price': 1}"), HasSubstr("ends when it begins"));
    EXPECT_THAT(problems("", "{'to_month': 13, 'buy_price': 1}"), HasSubstr("Item 1, to_month"));
}

TEST(Rates, SurviveAnExportAsTables) {
    Project const project = with_rates("2025-01-01",
                                       "{'days': 'weekdays', 'from_h': 7.5, 'buy_price': 0.123456789012}, "
                                       "{'to_month': 3, 'sell_price': -0.1}",
                                       "'hours': 1");
    QTemporaryDir const folder;
    for (char const* name : {"tables.csv", "tables.xlsx"}) {
        Path const path = path_from(folder.filePath(name).toStdString());
        export_network(project, path);
        EXPECT_EQ(open_project(path).project.grids.at(0).rates, project.grids[0].rates) << name;
    }
}

TEST(FuelPrices, AddToAGeneratorsCostsInEveryStudy) {
    Project project =
        project_of(R"('buses': [{'id': 'a', 'kv': 0.4}], 'loads': [{'id': 'l', 'bus': 'a', 'p_kw': 10}],
        'generators': [{'id': 'g', 'bus': 'a', 'p_max_kw': 20, 'energy_cost': 0.01, 'fuel_price': 2, 'fuel_l_per_kwh': 0.25, 'fuel_l_per_h': 1}],
        'studies': [{'id': 's', 'kind': 'schedule', 'hours': 2}])");
    EXPECT_NEAR(cost(run(project)), 2 * (0.1 + 2 * 3.5), 1e-6);
    project.generators[0].fuel_l_per_h = project.generators[0].fuel_l_per_kwh = 0;
    EXPECT_THAT(said(check_project(project)), HasSubstr("needs the fuel that it burns"));
}

} // namespace
} // namespace islet::test
