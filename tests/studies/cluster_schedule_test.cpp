#include "audit/cluster_audit.hpp"
#include "optimise/genetic.hpp"
#include "studies/cluster_schedule/sharing.hpp"
#include "tests/support/matchers.hpp"

#include <fmt/format.h>

namespace islet::test {
namespace {

std::vector<std::string> in_words(std::vector<Transfer> const& transfers) {
    std::vector<std::string> words;
    words.reserve(transfers.size());
    for (auto const& [from, to, supply, use, kw, price] : transfers)
        words.push_back(fmt::format("{}{}>{}{} {:g}", from, "TBS"[static_cast<int>(supply)], to,
                                    "LS"[static_cast<int>(use)], kw));
    return words;
}

TEST(Sharing, TakesTurbinesBeforeBatteriesAndTheLargestSpareFirst) {
    // 1 has 20 kW of turbine and 50 of battery to give, and 2 has 45 and 10.
    std::vector const positions{position_of(90, 30, 0), position_of(-70, 100, 50), position_of(-55, 45, 10)};
    EXPECT_THAT(in_words(share(positions)), ElementsAre("2T>0L 45", "1T>0L 20", "1B>0L 25"));
}

TEST(Sharing, StoresSurplusInNeighboursBatteries) {
    // 0 has 60 kW of surplus and 5 from its turbine. 1 only charges; 2 charges 15 and lacks 30.
    std::vector const positions{position_of(-65, 5, 0), position_of(25, 0, -25), position_of(45, 0, -15)};
    EXPECT_THAT(in_words(share(positions)), ElementsAre("0T>2L 5", "0S>1S 25", "0S>2S 15", "0S>2L 20"));
}

/// A has 100 kW of load in the second hour and nothing else. B has a cheap and a dear turbine.
Project pair() {
    return project_of(
        R"('buses': [{'id': 'root', 'kv': 11}, {'id': 'a', 'kv': 11, 'microgrid': 'A'}, {'id': 'b', 'kv': 11, 'microgrid': 'B'}],
        'lines': [{'id': 'to a', 'from': 'root', 'to': 'a', 'r_ohm': 0.01, 'x_ohm': 0.01}, {'id': 'to b', 'from': 'root', 'to': 'b', 'r_ohm': 0.01, 'x_ohm': 0.01}],
        'microgrids': [{'id': 'A'}, {'id': 'B'}], 'grids': [{'id': 'grid', 'bus': 'root', 'buy_price': 0.6, 'sell_price': 0.1}],
        'loads': [{'id': 'homes', 'bus': 'a', 'p_kw': 100, 'profile': 'evening'}], 'profiles': [{'id': 'evening', 'step_min': 60, 'values': [0, 1]}],
        'generators': [{'id': 'dear', 'bus': 'b', 'p_max_kw': 100, 'energy_cost': 0.3, 'co2_kg_per_kwh': 1},
                       {'id': 'cheap', 'bus': 'b', 'p_max_kw': 60, 'energy_cost': 0.35}], 'co2_price': 0.1,
        'studies': [{'id': 's', 'kind': 'cluster_schedule', 'hours': 2, 'exchange_target_kw': 0}])");
}

TEST(ClusterSchedules, MeetTheExchangeAtEachMicrogridsLeastCostAndSettleAtCost) {
    Result const result = run(pair());
    ASSERT_TRUE(result.has_plan()) << said(result);
    EXPECT_THAT(series(result, "generators", "cheap", "p_kw"), is_near({0, 60}, 0.01));
    EXPECT_THAT(series(result, "generators", "dear", "p_kw"), is_near({0, 40}, 0.01));
    Table const& bills = table_of(result, "bills");
    EXPECT_NEAR(number_in(bills, 0, "bill"), 21 + 12, 0.01);
    EXPECT_NEAR(number_in(bills, 0, "bill_alone"), 60, 0.01);
    EXPECT_NEAR(number_in(bills, 1, "bill"), 4, 0.01);
    EXPECT_NEAR(number_in(bills, 1, "bill_alone"), 0, 0.01);
    // Alone, B would stay off, and not pay for the emissions of what it lends.
    EXPECT_EQ(result.metrics.at("coalitions_gaining"), 1);
    // Alone, A swings 50 kW about its mean whatever B does.
    EXPECT_NEAR(number_in(table_of(result, "strategies"), 0, "cooperation"), 0, 0.01);
    EXPECT_NEAR(number_in(table_of(result, "strategies"), 0, "independent"), 50, 0.05);
    EXPECT_NEAR(number_in(table_of(result, "strategies"), 6, "cost_only"), 37, 0.05);
}

TEST(ClusterSchedules, FindALenderThatTheGridWouldPayMore) {
    Project project = pair();
    project.grids[0].sell_price = {0.5};
    // By itself it sells 60 kW at a margin of 0.15 and 100 kW at 0.1, in both hours, and saves its bill of 4.
    EXPECT_THAT(said(run(project)), HasSubstr("most of all B, by 42.00"));
}

TEST(ClusterSchedules, ValueEachCoalitionAsASeparateLinearProgramDoes) {
    Result const result = run(changed(
        example("cluster-14-bus"), {example("cluster-14-bus").studies[0].id + ".compare_strategies=false"}));
    std::map<std::string, double> const expected{{"MG1", 1123.58},         {"MG2", 1332.18},
                                                 {"MG3", 912.54},          {"MG1 and MG2", 2341.21},
                                                 {"MG1 and MG3", 2008.71}, {"MG2 and MG3", 2160.49}};
    Table const& table = table_of(result, "coalitions");
    ASSERT_EQ(table.rows.size(), expected.size());
    for (std::size_t row = 0; row < table.rows.size(); ++row)
        EXPECT_NEAR(number_in(table, row, "by_themselves"),
                    expected.at(std::get<std::string>(table.rows[row][0])), 0.01);
    EXPECT_THAT(result.page.verdict, HasSubstr("4 coalitions would gain by leaving"));
}

TEST(ClusterSchedules, RunTheCheapestOfTheNetworksUnitsAtOneBus) {
    for (bool const is_reversed : {false, true}) {
        Project project = changed(pair(), {"to b.r_ohm=1", "cheap.p_max_kw=200"});
        project.buses[2].microgrid.reset();
        project.microgrids.pop_back();
        project.loads.push_back({{{"town"}, "b"}, 50});
        if (is_reversed)
            std::ranges::reverse(project.generators);
        Result const result = run(project);
        EXPECT_THAT(series(result, "generators", "dear", "p_kw"), is_near({0, 0})) << said(result);
        EXPECT_GT(series(result, "generators", "cheap", "p_kw")[0], 10);
    }
}

TEST(ClusterSchedules, KeepThePledgedReserveAndReckonItsReliability) {
    Project project = pair();
    project.loads.push_back({{{"town"}, "root"}, 400});
    project.loads.back().forecast_error = 0.1;
    project.studies[0].settings.insert(
        {{"reserve_share", 0.1}, {"pledged_share", 0.5}, {"compare_strategies", false}});
    Result const result = run(project);
    // Half of the 160 kW less the output must be 40, so the second hour pledges one deviation and the first
    // two.
    EXPECT_NEAR(series(result, "microgrids", "B", "import_kw")[1], -80, 0.01);
    EXPECT_NEAR(result.metrics.at("lolp"), (0.158655 + 0.022750) / 2, 1e-4);
    EXPECT_NEAR(result.metrics.at("edns_kw"), 40 * (0.083315 + 0.008491) / 2, 2e-3);
    EXPECT_NEAR(number_in(table_of(result, "reliability"), 0, "lolp"), 0.5, 1e-6);

    project.studies[0].settings["pledged_share"] = 0.2;
    EXPECT_THAT(said(run(project)),
                HasSubstr("The network's reserve falls short for 2 hours from 00:00, by 8.0 kW"));
}

TEST(ClusterSchedules, KeepAMicrogridsLimitOrSayWhyNot) {
    Project project = pair();
    project.microgrids[1].export_limit_kw = 70;
    EXPECT_NEAR(series(run(project), "microgrids", "B", "import_kw")[1], -70, 0.01);
    project.microgrids[0].import_limit_kw = 90;
    EXPECT_THAT(said(run(project)),
                HasSubstr("Microgrid 'A' passes the limit of its exchange by 10.0 kW at 01:00"));
}

TEST(ClusterSchedules, TradeVoltageAgainstLossesAsASearchOverThePowerFlowDoes) {
    Project project = project_of(
        R"('buses': [{'id': 'a', 'kv': 11}, {'id': 'b', 'kv': 11}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1}],
        'lines': [{'id': 'line', 'from': 'a', 'to': 'b', 'r_ohm': 4, 'x_ohm': 3}], 'loads': [{'id': 'town', 'bus': 'b', 'p_kw': 1000, 'q_kvar': 300}],
        'compensators': [{'id': 'svc', 'bus': 'b', 'q_max_kvar': 1500}],
        'studies': [{'id': 's', 'kind': 'cluster_schedule', 'hours': 1, 'voltage_weight': 200, 'gap': 1e-5}])");
    double best = HUGE_VAL;
    for (int kvar = 0; kvar <= 1500; kvar += 5) {
        // The two-bus power flow in closed form, in p.u. of 1 MVA.
        double const r = 4 / 121.0, x = 3 / 121.0, p = 1, q = (300 - kvar) / 1000.0,
                     half = 0.5 - r * p - x * q;
        double const w = half + std::sqrt(half * half - (r * r + x * x) * (p * p + q * q));
        best = std::min(best, 200 * std::abs(std::sqrt(w) - 1) / std::numbers::sqrt2 +
                                  0.1 * 1000 * r * (p * p + q * q) / w);
    }
    EXPECT_NEAR(run(project).metrics.at("weighted_objective"), best, 1e-3 * best);
}

TEST(ClusterSchedules, AreNoWorseByDefaultThanTheBestOfTenGeneticRuns) {
    Project project = example("cluster-14-bus");
    project.studies[0].step_min = 180;
    project.studies[0].settings.insert(
        {{"method", std::string{"genetic"}}, {"compare_strategies", false}, {"generations", 200.0}});
    Result const result = run(project);
    ASSERT_EQ(table_of(result, "seeds").rows.size(), 10) << said(result);
    EXPECT_LE(result.metrics.at("default_objective"), result.metrics.at("genetic_best"));
    EXPECT_LT(result.metrics.at("genetic_best"), 1.1 * result.metrics.at("default_objective"));
    EXPECT_EQ(result.metrics.at("weighted_objective"), result.metrics.at("genetic_best"));

    std::vector<double> shared_kw, payments;
    for (auto const& microgrid : project.microgrids) {
        add_to(shared_kw, series(result, "microgrids", microgrid.id, "from_neighbours_kw"));
        add_to(payments, series(result, "microgrids", microgrid.id, "payment"));
    }
    EXPECT_GT(result.metrics.at("shared_kwh"), 100);
    EXPECT_THAT(shared_kw, Each(testing::DoubleNear(0, 1e-9)));
    EXPECT_THAT(payments, Each(testing::DoubleNear(0, 1e-9)));
}

TEST(ClusterSchedules, LeaveOutMicrogridsAndRefuseWhatIsNoCluster) {
    Project project = pair();
    project.studies[0].settings["microgrids_used"] = 1.0;
    EXPECT_NEAR(cost(run(project)), 60, 0.01);
    project.studies[0].settings["microgrids_used"] = 3.0;
    project.buses[0].microgrid = "A";
    EXPECT_THAT(refusal([&] { run(project); }),
                AllOf(HasSubstr("has only 2 microgrids"), HasSubstr("feeds the whole cluster")));
    project.buses[0].microgrid = "C";
    EXPECT_THAT(refusal([&] { run(project); }), HasSubstr("There is no microgrid 'C'"));
}

TEST(ClusterSchedules, AreCheckedForPaymentsThatDoNotAddUp) {
    Project const project = pair();
    Result result = run(project);
    result.series.at({"microgrids", "A", "payment"})[1] += 0.01;
    EXPECT_THAT(said(Result{.messages = audit_cluster(project, project.studies[0], result, {})}),
                HasSubstr("do not add up to nothing at 01:00"));
}

TEST(GeneticAlgorithms, CrossWithThePapersSpreadAndSwitchOnTheGenesThatHelp) {
    // With an index of 2, u = 1/16 spreads by (1/8)^(1/3), and u = 15/16 by 8^(1/3).
    EXPECT_NEAR(simulated_binary_crossover(0, 4, 1 / 16.0, 2).first, 1, 1e-12);
    EXPECT_NEAR(simulated_binary_crossover(0, 4, 15 / 16.0, 2).second, 6, 1e-12);
    Point const target{0.1, 0.5, 0.9, 0.3};
    auto const distance = [&](Point const& genes) {
        double squares = 0;
        for (std::size_t gene = 0; gene < genes.size(); ++gene)
            squares += std::pow(genes[gene] - target[gene], 2);
        return squares;
    };
    Genome const genome{2, {0, 0, 1}, {0, 1, 2, -1}};
    Evolved const bred = breed(genome, distance, {30, 100});
    EXPECT_THAT(bred.best, is_near(target, 5e-3));
    EXPECT_EQ(breed(genome, distance, {30, 100}).history, bred.history);
}

} // namespace
} // namespace islet::test
