#include "io/project_json.hpp"
#include "tests/support/matchers.hpp"

#include <fmt/format.h>

#include <numbers>
#include <regex>

// What must hold of every optimising study, whatever its method.
namespace islet::test {
namespace {

struct StudyUnderTest {
    char const* name;
    /// The members of the study's JSON object.
    char const* study;
    /// Of the cost. A search that proves nothing may stop in a slightly different place.
    double tolerance = 2e-4;

    friend std::ostream& operator<<(std::ostream& out, StudyUnderTest const& tested) {
        return out << tested.name;
    }
};

/// Four buses in a line, with two microgrids. Every id begins with `id_`.
Project small_system(unsigned seed, std::string const& study) {
    Dice dice{seed};
    auto const about = [&](double value) { return std::round(1e3 * value * dice.between(0.8, 1.2)) / 1e3; };
    std::vector<double> const figures{about(120),  about(80),  about(0.16),
                                      about(0.27), about(150), about(100)};
    Project project = project_of(fmt::format(
        R"('microgrids': [{{'id': 'id_east'}}, {{'id': 'id_west'}}],
        'buses': [{{'id': 'id_0', 'kv': 11}}, {{'id': 'id_1', 'kv': 11}}, {{'id': 'id_2', 'kv': 11, 'microgrid': 'id_east'}},
                  {{'id': 'id_3', 'kv': 11, 'microgrid': 'id_west'}}],
        'lines': [{{'id': 'id_a', 'from': 'id_0', 'to': 'id_1', 'r_ohm': 1, 'x_ohm': 1, 'switch': 'closed'}},
                  {{'id': 'id_b', 'from': 'id_1', 'to': 'id_2', 'r_ohm': 2, 'x_ohm': 1, 'switch': 'closed'}},
                  {{'id': 'id_c', 'from': 'id_2', 'to': 'id_3', 'r_ohm': 3, 'x_ohm': 2, 'switch': 'closed'}}],
        'grids': [{{'id': 'id_grid', 'bus': 'id_0', 'buy_price': 'id_price', 'sell_price': 0.02}}],
        'loads': [{{'id': 'id_homes', 'bus': 'id_2', 'p_kw': {}, 'q_kvar': 20, 'profile': 'id_use', 'interruption_cost': 5, 'forecast_error': 0.05}},
                  {{'id': 'id_works', 'bus': 'id_3', 'p_kw': {}, 'q_kvar': 30, 'interruption_cost': 8, 'forecast_error': 0.03}}],
        'generators': [{{'id': 'id_gas', 'bus': 'id_2', 'p_min_kw': 20, 'p_max_kw': 90, 'energy_cost': {}, 'start_cost': 2}},
                       {{'id': 'id_oil', 'bus': 'id_3', 'p_max_kw': 120, 'energy_cost': {}}}],
        'renewables': [{{'id': 'id_roof', 'bus': 'id_3', 'kind': 'pv', 'rating_kw': {}, 'profile': 'id_sun'}}],
        'batteries': [{{'id': 'id_store', 'bus': 'id_1', 'capacity_kwh': {}, 'charge_kw': 40, 'discharge_kw': 40,
                       'charge_efficiency': 0.95, 'discharge_efficiency': 0.95, 'soc_initial': 0.5}}],
        'sites': [{{'id': 'id_hill', 'bus': 'id_3', 'wind_speed': 'id_wind'}}, {{'id': 'id_yard', 'bus': 'id_1'}}],
        'equipment_types': [
            {{'id': 'id_engine', 'kind': 'generator', 'rating_kw': 25, 'capital_per_kw': 400, 'energy_cost': 0.2}},
            {{'id': 'id_turbine', 'kind': 'wind', 'rating_kw': 40, 'capital_per_kw': 1200, 'most_units': 4}},
            {{'id': 'id_cells', 'kind': 'battery', 'capital_per_kwh': 150, 'cycle_life': 5000, 'life_years': 15}}],
        'profiles': [{{'id': 'id_price', 'step_min': 60, 'values': [0]}}, {{'id': 'id_use', 'step_min': 60, 'values': [0]}},
                     {{'id': 'id_sun', 'step_min': 60, 'values': [0]}}, {{'id': 'id_wind', 'step_min': 60, 'values': [0]}}],
        'studies': [{{'id': 's', {}}}])",
        figures[0], figures[1], figures[2], figures[3], figures[4], figures[5], study));
    for (auto& profile : project.profiles)
        profile.values.clear();
    for (int t = 0; t < 24 * 14; ++t) {
        double const day = std::sin(2 * std::numbers::pi * (t % 24 - 6) / 24);
        project.profiles[0].values.push_back(about(t % 24 >= 16 && t % 24 < 21 ? 0.35 : 0.1));
        project.profiles[1].values.push_back(about(0.7 + 0.2 * day));
        project.profiles[2].values.push_back(about(0.8 * std::max(0.0, day)));
        project.profiles[3].values.push_back(about(t / 24 % 3 == 0 ? 4 : 11));
    }
    return project;
}

Project renamed_and_reordered(Project const& project) {
    std::string text =
        std::regex_replace(write_project_json(project), std::regex{"\"id_([a-h0-1])"}, "\"zz$1");
    Project other = read_project_json(std::regex_replace(text, std::regex{"\"id_"}, "\"aa"));
    auto const reverse = [](auto&... lists) { (std::ranges::reverse(lists), ...); };
    reverse(other.buses, other.lines, other.loads, other.generators, other.profiles, other.sites,
            other.equipment_types, other.microgrids);
    return other;
}

class Invariance : public testing::TestWithParam<StudyUnderTest> {
protected:
    /// Calls `compare` with the cost before the change and after it, and the difference that is rounding.
    template <class Change, class Compare>
    static void for_each_seed(Change change, Compare compare) {
        for (unsigned seed = 1; seed <= 3; ++seed) {
            SCOPED_TRACE(seed);
            Project const project = small_system(seed, GetParam().study);
            Result const before = run(project), after = run(change(project));
            ASSERT_TRUE(before.has_plan()) << said(before);
            ASSERT_TRUE(after.has_plan()) << said(after);
            compare(before, after, GetParam().tolerance * std::abs(cost(before)));
        }
    }

    /// What the study minimises. Real time cannot see ahead, so it proves nothing.
    static double aim(Result const& result) {
        return result.kind == "reserve_dispatch" ? result.metrics.at("day_ahead_cost") : cost(result);
    }
};

TEST_P(Invariance, NamesAndOrderChangeNoCost) {
    for_each_seed(renamed_and_reordered, [](Result const& before, Result const& after, double tolerance) {
        EXPECT_NEAR(cost(after), cost(before), tolerance);
    });
}

TEST_P(Invariance, AnUnusedOptionChangesNothing) {
    auto const with_dear_options = [](Project project) {
        Generator& unit = project.generators.emplace_back(Generator{{{"spare"}, "id_1"}});
        unit.p_max_kw = 50;
        unit.p_min_kw = 1;
        unit.no_load_cost = unit.energy_cost = 100;
        for (std::size_t index = 1; index < 3; ++index) {
            EquipmentType type = project.equipment_types[index];
            type.id += "_dear";
            type.rated_ms = 9;
            type.capital_per_kw = type.capital_per_kwh = 1e5;
            project.equipment_types.push_back(type);
        }
        Profile other_wind = project.profiles[3];
        other_wind.id = "calm";
        std::ranges::transform(project.profiles[1].values, other_wind.values.begin(),
                               [](double use) { return 5 * use; });
        project.profiles.push_back(other_wind);
        project.sites.push_back(Site{{{"valley"}, "id_1"}});
        project.sites.back().wind_speed = {0, "calm"};
        project.sites.back().takes_generators = false;
        return project;
    };
    for_each_seed(with_dear_options, [](Result const& before, Result const& after, double tolerance) {
        EXPECT_NEAR(aim(after), aim(before), tolerance);
    });
}

TEST_P(Invariance, MoreFreedomNeverCostsMore) {
    auto const freer = [](Project project) {
        project.generators[0].p_min_kw = 0;
        project.generators[0].p_max_kw *= 1.5;
        project.batteries[0].charge_kw = project.batteries[0].discharge_kw = 60;
        project.equipment_types[1].most_units = 8;
        if (project.studies[0].kind == "storage_plan")
            project.studies[0].settings["batteries"] = 2.0;
        return project;
    };
    for_each_seed(freer, [](Result const& before, Result const& after, double tolerance) {
        EXPECT_LE(aim(after), aim(before) + tolerance);
    });
}

INSTANTIATE_TEST_SUITE_P(
    EveryStudy, Invariance,
    testing::Values(
        StudyUnderTest{"schedule", "'kind': 'schedule', 'start_h': 12, 'hours': 8"},
        StudyUnderTest{"chance", "'kind': 'chance_schedule', 'start_h': 12, 'hours': 8, 'step_kw': 1"},
        StudyUnderTest{"reserve", "'kind': 'reserve_dispatch', 'start_h': 12, 'hours': 8, 'sampled_days': 0",
                       2e-3},
        StudyUnderTest{
            "hybrid",
            "'kind': 'hybrid_schedule', 'start_h': 12, 'hours': 8, 'forecast_model': 'deterministic'", 1e-3},
        StudyUnderTest{"cluster", "'kind': 'cluster_schedule', 'start_h': 12, 'hours': 8, 'strategy': "
                                  "'cost_only', 'compare_strategies': false"},
        StudyUnderTest{"restoration",
                       "'kind': 'restoration', 'start_h': 16, 'hours': 4, 'faults': [{'element': 'id_b'}]",
                       1e-3},
        StudyUnderTest{"generation", "'kind': 'generation_plan', 'hours': 336"},
        StudyUnderTest{"storage", "'kind': 'storage_plan', 'hours': 336", 1e-3},
        StudyUnderTest{"design",
                       "'kind': 'lifecycle_design', 'hours': 8760, 'step_min': 720, 'network': "
                       "'copper_plate', 'gap': 1e-4, "
                       "'candidates': [{'element': 'id_roof', 'capital_per_kw': 900}]",
                       1e-3}),
    [](auto const& tested) { return tested.param.name; });

TEST(Certainty, MakesEachOperatingStudyThePlainSchedule) {
    for (unsigned seed = 1; seed <= 3; ++seed) {
        auto const certain = [&](std::string const& study) {
            Project project = small_system(seed, study + ", 'start_h': 12, 'hours': 8");
            for (auto& load : project.loads)
                load.forecast_error = 0;
            return run(project);
        };
        double const plain = cost(certain("'kind': 'schedule'"));
        for (char const* study :
             {"'kind': 'chance_schedule'", "'kind': 'reserve_dispatch', 'sampled_days': 0",
              "'kind': 'hybrid_schedule'",
              "'kind': 'cluster_schedule', 'strategy': 'cost_only', 'compare_strategies': false"})
            EXPECT_NEAR(cost(certain(study)), plain, 1e-3 * plain) << study << ", seed " << seed;
    }
}

TEST(Certainty, MakesAPlanOfNothingNewCostWhatItsScheduleDoes) {
    Project project = small_system(1, "'kind': 'schedule', 'hours': 24, 'network': 'linear'");
    project.batteries.clear();
    project.generators.erase(project.generators.begin());
    project.profiles[1].values = project.profiles[2].values = {0.5};
    project.sites[0].wind_speed.reset();
    project.equipment_types[0].capital_per_kw = 1e5;
    double const daily = cost(run(project));
    project.studies[0].kind = "generation_plan";
    project.studies[0].settings = {{"years", 1.0}, {"discount_rate", 0.0}, {"price_bands", 24.0}};
    EXPECT_NEAR(cost(run(project)), 365 * daily, 1e-6 * 365 * daily);

    // A storage plan runs no generator, and starts a day with what the day before leaves.
    project.generators.clear();
    project.studies[0].kind = "storage_plan";
    project.studies[0].network = NetworkModel::ac;
    project.studies[0].settings = {{"years", 1.0}, {"discount_rate", 0.0}};
    for (auto& line : project.lines)
        line.r_ohm = line.x_ohm = 1e-4;
    project.equipment_types[2].cycle_life.reset();
    Result const plan = run(project);
    ASSERT_EQ(plan.additions.batteries.size(), 1) << said(plan);
    Project built = plan.applied_to(project);
    built.studies[0].kind = "schedule";
    built.studies[0].settings = {};
    EXPECT_NEAR(plan.costs.at("day_ahead"), 365 * cost(run(built)), 1e-4 * plan.costs.at("day_ahead"));
}

} // namespace
} // namespace islet::test
