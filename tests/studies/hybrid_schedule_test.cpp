#include "model/areas.hpp"
#include "studies/hybrid_schedule/area_project.hpp"
#include "studies/hybrid_schedule/forecasts.hpp"
#include "tests/support/matchers.hpp"
#include "uncertainty/fuzzy.hpp"

namespace islet::test {
namespace {

/// The credibility of `function` ≥ r is integrated over r, as the definition has it, on a fine grid of
/// errors.
double integrated(FuzzyError const& fuzzy, std::function<double(double)> const& function, double top) {
    std::vector<std::pair<double, double>> points;
    for (int step = -1000; step <= 1000; ++step) {
        double const error = step / 1000.0, ratio = error / (error > 0 ? fuzzy.mean_above : fuzzy.mean_below);
        points.emplace_back(function(error), 1 / (1 + fuzzy.weight * ratio * ratio));
    }
    constexpr int slices = 500;
    double sum = 0;
    for (int slice = 0; slice < slices; ++slice) {
        double above = 0, below = 0;
        for (auto const& [value, membership] : points) {
            double& side = value >= top * (slice + 0.5) / slices ? above : below;
            side = std::max(side, membership);
        }
        sum += (above + 1 - below) / 2;
    }
    return sum * top / slices;
}

TEST(FuzzySimulations, LeaveALinearExpectationAloneIfSymmetricAndOtherwiseMatchIntegration) {
    EXPECT_NEAR(FuzzySimulation({0.2, 0.2}, 200).expectation([](double error) { return 7 * (1 + error); }), 7,
                1e-12);
    for (double const speed_ms : {2.5, 7.0, 11.0, 20.0}) {
        auto const turbine = [=](double error) {
            return speed_ms * (1 + error) >= 25 ? 0 : std::clamp((speed_ms * (1 + error) - 3) / 9, 0.0, 1.0);
        };
        EXPECT_NEAR(FuzzySimulation({0.3, 0.1}, 200).expectation(turbine), integrated({0.3, 0.1}, turbine, 1),
                    3e-3)
            << speed_ms;
    }
}

TEST(Forecasts, GoThroughThePowerCurveByEachModel) {
    Project project = project_of(
        R"('buses': [{'id': 'a', 'kv': 1}], 'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'hours': 1}], 'renewables': [
        {'id': 'wind', 'bus': 'a', 'kind': 'wind', 'rating_kw': 900, 'wind_speed': 9, 'wind_forecast': 6, 'weibull_shape': 2, 'cut_in_ms': 3, 'rated_ms': 12,
         'cut_out_ms': 100, 'fuzzy_above': 0.2, 'fuzzy_below': 0.1},
        {'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 100, 'profile': 0.3, 'forecast_error': 0.1, 'fuzzy_above': 0.2, 'fuzzy_below': 0.2}])");
    auto const kw = [&](int unit, ForecastModel model) {
        return expected_kw(project, project.studies[0], project.renewables[unit], model)[0];
    };
    EXPECT_NEAR(kw(0, ForecastModel::perfect), 600, 1e-9);
    EXPECT_NEAR(kw(0, ForecastModel::deterministic), 300, 1e-9);
    // A Rayleigh speed of mean m exceeds v with exp(−πv²/4m²), whose integral is m·erf(v√π/2m).
    auto const rayleigh_kw = [](double mean_ms) {
        return 100 * mean_ms *
               (std::erf(6 * std::sqrt(std::numbers::pi) / mean_ms) -
                std::erf(1.5 * std::sqrt(std::numbers::pi) / mean_ms));
    };
    EXPECT_NEAR(kw(0, ForecastModel::stochastic), rayleigh_kw(6), 1e-3);
    // The curve only rises, so the two expectations may be taken in either order.
    EXPECT_NEAR(kw(0, ForecastModel::fuzzy_stochastic),
                integrated(
                    {0.2, 0.1}, [&](double error) { return rayleigh_kw(6 * (1 + error) + 1e-9); }, 900),
                1);
    EXPECT_NEAR(kw(1, ForecastModel::fuzzy_stochastic), 30, 1e-6);
}

/// The plan has the diesel at 100 kW, where its marginal cost is the price, and buys 150.
Project shortfall(double actual_share) {
    Project project = project_of(
        R"('buses': [{'id': 'a', 'kv': 1}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 0.4}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 300}], 'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 100, 'forecast': 0.5}],
        'generators': [{'id': 'diesel', 'bus': 'a', 'p_max_kw': 200, 'energy_cost': 0.2, 'quadratic_cost': 0.001}],
        'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'hours': 1, 'gap': 1e-8}])");
    project.renewables[0].profile = {actual_share};
    return project;
}

TEST(HybridSchedules, CorrectAtThePlansMarginalCostsAndPriceTheResultExactly) {
    Result const result = run(changed(shortfall(0.2), {"s.correction=linearised"}));
    EXPECT_NEAR(result.metrics.at("day_ahead_cost"), 20 + 10 + 60, 1e-3);
    EXPECT_NEAR(result.metrics.at("adjustment_cost"), 0.4 * 30 + 0.001 * 30 * 30, 0.2);
    EXPECT_NEAR(result.metrics.at("linearised_cost"), 90 + 0.4 * 30, 0.01);
    EXPECT_NEAR(run(shortfall(0.5)).metrics.at("adjustment_cost"), 0, 1e-4);
}

TEST(HybridSchedules, PayMoreForExtraPurchasesAndGetLessForThoseGivenUp) {
    for (auto const& [share, adjustment] : {std::pair{0.2, 1.5 * 0.4 * 30}, {0.8, -0.9 * 0.4 * 30}}) {
        Project project = shortfall(share);
        project.generators.clear();
        project.studies[0].settings["credit_share"] = 0.9;
        EXPECT_NEAR(run(project).metrics.at("adjustment_cost"), adjustment, 1e-6);
    }
}

TEST(HybridSchedules, StartAUnitInRealTimeOnlyIfTheyMustAndSayWhenEvenThatFails) {
    Project project = shortfall(0.2);
    project.grids[0].import_limit_kw = 250;
    project.generators[0].start_cost = 100;
    EXPECT_THAT(said(run(project)), HasSubstr("real time starts or stops some"));
    project.generators.clear();
    EXPECT_THAT(said(run(project)), HasSubstr("In real time: Supply falls short of demand by 30.0 kW"));
}

TEST(HybridSchedules, CycleABatteryAsFarAsItsWearAllows) {
    Result const result = run(project_of(
        R"('buses': [{'id': 'a', 'kv': 1}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price'}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 100}], 'profiles': [{'id': 'price', 'step_min': 60, 'values': [0.5, 0.2]}],
        'batteries': [{'id': 'store', 'bus': 'a', 'capacity_kwh': 100, 'charge_kw': 80, 'discharge_kw': 80, 'charge_efficiency': 1, 'discharge_efficiency': 1,
                       'soc_initial': 0.9, 'wear_cost': 0.1}], 'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'hours': 2, 'gap': 1e-7, 'correction': 'exact'}])"));
    // x kWh out and back wear 0.1·x·(2·(2.05 − 1.35) + 1.5·(0.5 + 1.5)·x/100), and save 0.3·x.
    constexpr double best_kwh = 0.16 / 0.006;
    EXPECT_NEAR(result.metrics.at("day_ahead_cost"), 70 - 0.16 * best_kwh + 0.003 * best_kwh * best_kwh,
                0.01);
}

Project paper_system(double start_h, double hours) {
    Project project = example("hybrid-ac-dc");
    project.studies[0].start_h = start_h;
    project.studies[0].hours = hours;
    project.studies[0].step_min = 60;
    return project;
}

TEST(HybridSchedules, FindPerfectForesightNoDearerThanAnyForecast) {
    Project project = paper_system(0, 24);
    Result const compared = run(project);
    Table const& table = table_of(compared, "forecasts");
    project.studies[0].settings = {{"forecast_model", std::string{"perfect"}}};
    double const perfect = cost(run(project));
    for (std::size_t row = 0; row < 3; ++row)
        EXPECT_LE(perfect, number_in(table, row, "total_cost") * (1 + 5e-4));
    EXPECT_NEAR(number_in(table, 3, "total_cost"), perfect, 5e-4 * perfect);
    EXPECT_EQ(number_in(table, 2, "total_cost"), cost(compared));
}

TEST(HybridSchedules, ReachTheCentralCostByAdmmOnEveryNetworkAndWithThreeAreas) {
    for (auto const network : {NetworkModel::ac, NetworkModel::linear, NetworkModel::copper_plate}) {
        Project project = paper_system(0, 24);
        project.studies[0].network = network;
        project.studies[0].settings = {{"method", std::string{"admm"}}};
        if (network == NetworkModel::linear) {
            project.buses.push_back({{"depot"}, 0.75, 0.95, 1.05, true});
            project.converters.push_back({{"charger"}, "depot", "works", 200, 0.96});
            project.loads.push_back({{{"buses"}, "depot"}, 120, 0, {0, "DC load"}});
            project.batteries.push_back({{{"buffer"}, "depot"}, project.batteries[0]});
        }
        Result const result = run(project);
        ASSERT_TRUE(result.has_plan()) << said(result);
        EXPECT_EQ(result.metrics.at("admm_areas"), network == NetworkModel::linear ? 3 : 2);
        EXPECT_NEAR(result.metrics.at("day_ahead_cost") / result.metrics.at("central_cost"), 1, 1e-3);
        EXPECT_THAT(said(result), Not(HasSubstr("before its tolerance")));
    }
}

TEST(HybridSchedules, TellAnAreaNothingOfAnothersEquipment) {
    Project const project = example("hybrid-ac-dc");
    Project const ac = area_project(project, areas_of(project, true), 0),
                  dc = area_project(project, areas_of(project, true), 1);
    EXPECT_THAT(ac.batteries, IsEmpty());
    EXPECT_THAT(ids_of(ac.loads), ElementsAre("town", "machines"));
    EXPECT_THAT(dc.generators, IsEmpty());
    EXPECT_EQ(dc.grids.at(0).buy_price, Varying{});

    Project plain = shortfall(0.5);
    plain.studies[0].settings["method"] = std::string{"admm"};
    EXPECT_THAT(refusal([&] { run(plain); }), HasSubstr("it has none"));
}

/// The sun that was forecast does not come.
Project without_its_sun(std::string const& generators) {
    return project_of(
        R"('buses': [{'id': 'a', 'kv': 0.4}], 'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1, 'sell_price': 0.01}],
        'loads': [{'id': 'town', 'bus': 'a', 'p_kw': 400}], 'generators': [)" +
        generators + R"(],
        'renewables': [{'id': 'pv', 'bus': 'a', 'kind': 'pv', 'rating_kw': 240, 'profile': 0, 'forecast': 1}],
        'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'network': 'copper_plate', 'hours': 1, 'forecast_model': 'deterministic'}])");
}

TEST(HybridCorrection, RunsAUnitUntilItCostsWhatAnExtraPurchaseDoes) {
    Result const result = run(without_its_sun(
        "{'id': 'diesel', 'bus': 'a', 'p_max_kw': 350, 'energy_cost': 0.2, 'quadratic_cost': 0.007}"));
    EXPECT_NEAR(series(result, "generators", "diesel", "p_kw")[0], (1.5 - 0.2) / 0.014, 3);
}

TEST(HybridCorrection, PaysThePremiumAfterAPlannedExportAndLosesOnPurchasesGivenUp) {
    EXPECT_NEAR(cost(run(changed(without_its_sun(""), {"pv.rating_kw=401"}))), 1.5 * 400 + 0.5 * 0.01, 1e-4);
    EXPECT_NEAR(cost(run(changed(without_its_sun(""), {"pv.profile=1", "pv.forecast=0"}))), 400 - 0.5 * 240,
                1e-4);
}

TEST(HybridSchedules, CostWhatAScheduleDoesWhereASurplusCouldBeBurntInAConverter) {
    for (unsigned seed = 1; seed <= 8; ++seed) {
        Dice dice{seed};
        Project project =
            project_of(R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'd', 'kv': 0.75, 'dc': true}],
            'converters': [{'id': 'link', 'from': 'a', 'to': 'd', 'rating_kw': 150, 'efficiency': 0.96}],
            'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 'price', 'import_limit_kw': 120, 'export_limit_kw': 0}],
            'loads': [{'id': 'homes', 'bus': 'a', 'p_kw': 100, 'profile': 'use'}, {'id': 'racks', 'bus': 'd', 'p_kw': 20}],
            'generators': [{'id': 'one', 'bus': 'a', 'p_min_kw': 60, 'p_max_kw': 100, 'energy_cost': 0.2, 'start_cost': 15, 'min_up_h': 2},
                           {'id': 'two', 'bus': 'd', 'p_min_kw': 50, 'p_max_kw': 100, 'energy_cost': 0.12, 'start_cost': 3, 'power_factor': 1}],
            'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'hours': 12}])");
        for (char const* id : {"price", "use"})
            std::ranges::generate(
                project.profiles.emplace_back(Profile{{id}, 60, std::vector<double>(12)}).values,
                [&] { return dice.between(0.05, 0.9); });
        double const plain = cost(run(changed(project, {"s.kind=schedule"})));
        EXPECT_NEAR(cost(run(project)), plain, 5e-3 * plain) << seed;
    }
}

TEST(HybridAdmm, FindsTheCentralOptimumWhereOneStartDecidesIt) {
    for (unsigned seed = 1; seed <= 30; ++seed) {
        Dice dice{seed};
        Project project =
            project_of(R"('buses': [{'id': 'a', 'kv': 0.4}, {'id': 'd', 'kv': 0.75, 'dc': true}],
            'converters': [{'id': 'link', 'from': 'a', 'to': 'd', 'rating_kw': 200, 'efficiency': 0.95}],
            'grids': [{'id': 'grid', 'bus': 'a', 'buy_price': 1, 'export_limit_kw': 0}],
            'loads': [{'id': 'homes', 'bus': 'a', 'p_kw': 1}, {'id': 'racks', 'bus': 'd', 'p_kw': 1}],
            'generators': [{'id': 'one', 'bus': 'a', 'p_max_kw': 1}, {'id': 'two', 'bus': 'd', 'p_max_kw': 1, 'power_factor': 1}],
            'studies': [{'id': 's', 'kind': 'hybrid_schedule', 'network': 'copper_plate', 'hours': 1, 'method': 'admm'}])");
        project.studies[0].hours = 1 + seed % 2;
        for (auto& load : project.loads)
            load.p_kw = dice.between(5, 60);
        for (auto& unit : project.generators) {
            unit.p_min_kw = dice.between(5, 100);
            unit.p_max_kw = unit.p_min_kw + dice.between(10, 100);
            unit.energy_cost = dice.between(0.1, 0.6);
            unit.no_load_cost = dice.between(0, 25);
        }
        Result const result = run(project);
        ASSERT_TRUE(result.has_plan()) << seed << said(result);
        double const central = result.metrics.at("central_cost");
        EXPECT_NEAR(result.metrics.at("day_ahead_cost"), central, 3e-3 * central) << seed;
        EXPECT_NEAR(result.metrics.at("admm_gap"), result.metrics.at("day_ahead_cost") / central - 1, 1e-12);
    }
}

} // namespace
} // namespace islet::test
