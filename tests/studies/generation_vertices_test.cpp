#include "optimise/solver.hpp"
#include "tests/support/matchers.hpp"
#include "uncertainty/sets.hpp"

#include <array>

// Column-and-constraint generation against one model with every vertex written out. That model has its own
// flows and voltages, and shares only the sets with the study.
namespace islet::test {
namespace {

constexpr int bus_count = 5, hours = 240;
constexpr double kv = 11, years = 8, islanding_share = 0.3, cost_weight = 0.9;
enum Column : std::uint8_t { homes, works, first_wind, second_wind };

struct Instance {
    Project project;
    Columns record{4};
};

/// A line of buses, with two shapes of load and two sites.
Instance random_instance(unsigned seed) {
    Dice dice{seed};
    Instance instance{project_of(R"('buses': [{'id': '0', 'kv': 11}], 'grids': [{'id': 'grid', 'bus': '0'}],
        'equipment_types': [
            {'id': 'engine', 'kind': 'generator', 'rating_kw': 250, 'power_factor': 0.8, 'emission_kg_per_kwh': 0.5},
            {'id': 'turbine', 'kind': 'wind', 'rating_kw': 400, 'power_factor': 1, 'most_units': 3,
             'cut_in_ms': 2, 'rated_ms': 12}],
        'studies': [{'id': 's', 'kind': 'generation_plan', 'hours': 240, 'years': 8, 'discount_rate': 0, 'gap': 0,
                     'islanding_share': 0.3, 'cost_weight': 0.9, 'emission_price': 0.04, 'confidence': 0.9, 'vertices': 'axes'}])")};
    auto& [project, record] = instance;
    for (int t = 0; t < hours; ++t) {
        bool const is_day = t % 24 >= 6 && t % 24 < 20;
        double const front = dice.between(0.2, 0.6);
        record[homes].push_back(dice.between(0.4, 0.6) + (is_day ? 0.1 : 0.4));
        record[works].push_back(is_day ? dice.between(0.8, 1) : dice.between(0.1, 0.2));
        record[first_wind].push_back(front + dice.between(-0.2, 0.2));
        record[second_wind].push_back(front + dice.between(0, 0.4));
    }
    for (std::size_t column = 0; column < record.size(); ++column) {
        Profile& profile =
            project.profiles.emplace_back(Profile{{std::to_string(column)}, 60, record[column]});
        for (double& value : profile.values)
            value = column < first_wind ? value : 2 + 10 * value;
    }
    for (int index = 1; index < bus_count; ++index) {
        std::string const id = std::to_string(index);
        Bus& bus = project.buses.emplace_back(project.buses[0]);
        bus.id = id;
        bus.v_min_pu = 0.96;
        bus.v_max_pu = 1.02;
        Line& line = project.lines.emplace_back();
        line.id = "line" + id;
        line.from = std::to_string(index - 1);
        line.to = id;
        line.r_ohm = dice.between(0.5, 2.2);
        line.x_ohm = dice.between(0.5, 1.5);
        Load& load = project.loads.emplace_back(Load{{{"load" + id}, id}});
        load.p_kw = dice.between(200, 600);
        load.q_kvar = 0.3 * load.p_kw;
        load.profile = {0, std::to_string(index % 2 == 1 ? homes : works)};
        load.tariff = 0.05;
        if (index % 2 == 0)
            project.sites.emplace_back(Site{{{"site" + id}, id}}).wind_speed = {
                0, std::to_string(1 + index / 2)};
    }
    project.grids[0].buy_price = {dice.between(0.1, 0.3)};
    project.grids[0].sell_price = {dice.between(0, 0.08)};
    project.grids[0].import_limit_kw = dice.between(600, 1500);
    project.equipment_types[0].capital_per_kw = dice.between(500, 1500);
    project.equipment_types[0].energy_cost = dice.between(0.15, 0.3);
    project.equipment_types[1].capital_per_kw = dice.between(1000, 4000);
    return instance;
}

std::vector<Point> vertices_of(UncertaintySet const& set) {
    std::vector<Point> vertices = set.vertices;
    for (int code = 0; set.vertices.empty() && code < 81; ++code) {
        Point point;
        int moved = 0;
        for (int i = 0, rest = code; i < 4; ++i, rest /= 3) {
            point.push_back(std::array{set.centre[i], set.low[i], set.high[i]}.at(rest % 3));
            moved += rest % 3 == 0 ? 0 : 1;
        }
        if (moved <= set.budget)
            vertices.push_back(point);
    }
    return vertices;
}

class WrittenOut {
public:
    explicit WrittenOut(Instance const& instance) : project_{instance.project} {
        Expr total_kw;
        for (auto& site : units_) {
            for (std::size_t kind = 0; kind < 2; ++kind) {
                auto const& type = project_.equipment_types[kind];
                double const kw = type.rating_kw.value_or(0);
                site.at(kind) = model_.add_column({}, {0, type.most_units},
                                                  cost_weight * kw * type.capital_per_kw.value_or(0), true);
                total_kw += kw * site.at(kind);
            }
        }
        auto const& loads = project_.loads;
        double peak_kw = 0;
        for (int t = 0; t < hours; ++t)
            peak_kw = std::max(peak_kw, (loads[0].p_kw + loads[2].p_kw) * instance.record[homes][t] +
                                            (loads[1].p_kw + loads[3].p_kw) * instance.record[works][t]);
        model_.add_row({}, total_kw >= islanding_share * peak_kw);
    }

    void add_group(double share, std::vector<Point> const& vertices) {
        Var const worst = model_.add_column({}, {-infinity}, 8760 * years * share);
        for (auto const& vertex : vertices)
            model_.add_row({}, hour_cost(vertex) <= worst);
    }

    Solution solve() const { return Solver{model_}.solve_integer({.gap = 0}); }

private:
    Expr hour_cost(Point const& outcome) {
        Expr cost, p_kw, q_kvar;
        std::array<Expr, bus_count> drops;
        for (int bus = bus_count - 1; bus > 0; --bus) {
            Load const& load = project_.loads[bus - 1];
            double const share = outcome[bus % 2 == 1 ? homes : works];
            p_kw += share * load.p_kw;
            q_kvar += share * load.q_kvar;
            cost -= 0.05 * share * load.p_kw;
            if (bus % 2 == 0) {
                auto const [engines, turbines] = units_.at(bus / 2 - 1);
                Var const fuelled = model_.add_column({}, {}), wind = model_.add_column({}, {}),
                          reactive = model_.add_column({}, {-infinity});
                model_.add_row({}, fuelled <= 250 * engines);
                model_.add_row({}, reactive <= 0.75 * 250 * engines);
                model_.add_row({}, reactive >= -0.75 * 250 * engines);
                model_.add_row({}, wind <= 400 * outcome[1 + bus / 2] * turbines);
                p_kw -= fuelled + wind;
                q_kvar -= reactive;
                cost += (project_.equipment_types[0].energy_cost + 0.5 * 0.04) * fuelled;
            }
            drops.at(bus) = project_.lines[bus - 1].r_ohm * p_kw + project_.lines[bus - 1].x_ohm * q_kvar;
        }
        Expr drop;
        for (int bus = 1; bus < bus_count; ++bus)
            model_.add_row({}, between(500 * kv * kv * (1 - 1.02 * 1.02), drop += drops.at(bus),
                                       500 * kv * kv * (1 - 0.96 * 0.96)));
        Grid const& grid = project_.grids[0];
        Var const bought = model_.add_column({}, {0, grid.import_limit_kw.value_or(0)}),
                  sold = model_.add_column({}, {});
        model_.add_row({}, bought - sold == p_kw);
        return cost + grid.buy_price.constant * bought - grid.sell_price.constant * sold;
    }

    Project const& project_;
    Model model_;
    std::array<std::array<Var, 2>, 2> units_;
};

Solution written_out(Instance const& instance, std::string const& set, int budget, bool is_one_hour) {
    WrittenOut model{instance};
    if (set != "mixture") {
        model.add_group(1, vertices_of(budget_set(instance.record, 0.9, budget)));
        return model.solve();
    }
    Mixture const mixture = fit_mixture(instance.record, {});
    std::vector<Point> all;
    for (auto const& component : mixture.components) {
        auto const vertices = component_set(component, 0.9, instance.record).vertices;
        all.insert(all.end(), vertices.begin(), vertices.end());
        if (!is_one_hour)
            model.add_group(component.weight / mixture.weight_kept(), vertices);
    }
    if (is_one_hour)
        model.add_group(1, all);
    return model.solve();
}

void expect_same_plans(std::string const& set, int budget, bool is_one_hour) {
    int planned = 0, with_feasibility_cuts = 0;
    for (unsigned seed = 1; seed <= 12; ++seed) {
        SCOPED_TRACE(set + ", seed " + std::to_string(seed));
        Instance instance = random_instance(seed);
        auto& settings = instance.project.studies[0].settings;
        settings["set"] = set;
        if (set == "budget")
            settings["budget"] = static_cast<double>(budget);
        if (is_one_hour)
            settings["worst_case"] = std::string{"single_hour"};
        Solution const expected = written_out(instance, set, budget, is_one_hour);
        Result const result = run(instance.project);
        if (expected.outcome == Outcome::infeasible) {
            EXPECT_EQ(result.status, Status::infeasible) << said(result);
            continue;
        }
        ASSERT_EQ(result.status,
                  result.metrics.at("violation_hours") > 0.1 * hours ? Status::feasible : Status::optimal)
            << said(result);
        EXPECT_NEAR(cost(result), expected.objective, 1e-6 * std::abs(expected.objective));
        ++planned;
        with_feasibility_cuts +=
            std::holds_alternative<double>(table_of(result, "iterations").rows[0][2]) ? 0 : 1;
    }
    EXPECT_GE(planned, 8);
    // With a budget below 2, the first guess is the worst for every limit.
    EXPECT_GE(with_feasibility_cuts, set == "budget" && budget < 2 ? 0 : 1);
}

TEST(GenerationVertices, TheMixtureByComponent) {
    expect_same_plans("mixture", 0, false);
}

TEST(GenerationVertices, TheMixtureAtItsSingleWorstHour) {
    expect_same_plans("mixture", 0, true);
}

TEST(GenerationVertices, TheBox) {
    expect_same_plans("box", 4, false);
}

TEST(GenerationVertices, EachBudget) {
    for (int budget = 0; budget <= 3; ++budget)
        expect_same_plans("budget", budget, false);
}

} // namespace
} // namespace islet::test
