#include "studies/generation_plan/generation_result.hpp"

#include "model/text.hpp"

#include <numbers>
#include <numeric>

namespace islet {
namespace {

/// The plane in which sets are drawn: total load across, and renewable output up.
struct Plane {
    Point load_kw, output_kw;
    bool is_of_plan = true;

    explicit Plane(GenerationRun const& run) : load_kw(run.portfolio.record.size()), output_kw(load_kw) {
        for (auto const& demand : run.portfolio.demands)
            load_kw[demand.series] += demand.load->p_kw;
        is_of_plan = std::ranges::any_of(run.portfolio.plants, [&](Plant const& plant) {
            return plant.series >= 0 && plant.units(run.choice()) > 0;
        });
        for (auto const& plant : run.portfolio.plants)
            if (plant.series >= 0)
                output_kw[plant.series] += plant.rating_kw * (is_of_plan ? plant.units(run.choice()) : 1);
    }

    void add(Trace& trace, Point const& point) const {
        trace.across.push_back(std::inner_product(point.begin(), point.end(), load_kw.begin(), 0.0));
        trace.values.push_back(std::inner_product(point.begin(), point.end(), output_kw.begin(), 0.0));
    }

    /// A set's shadow, from its furthest points all the way round.
    Trace outline(UncertaintySet const& set, std::string label) const {
        constexpr int directions = 180;
        Trace trace{std::move(label), Tone::grid, TraceStyle::area};
        Point direction(load_kw.size()), last;
        for (int turn = 0; turn <= directions; ++turn) {
            double const angle = 2 * std::numbers::pi * (turn % directions + 0.5) / directions;
            for (std::size_t i = 0; i < direction.size(); ++i)
                direction[i] = std::cos(angle) * load_kw[i] + std::sin(angle) * output_kw[i];
            if (Point corner = set.extreme(direction); corner != last) {
                add(trace, corner);
                last = std::move(corner);
            }
        }
        return trace;
    }
};

Chart sets_chart(GenerationRun const& run) {
    Plane const plane{run};
    Chart chart{"sets", "Uncertainty sets over the data", ChartKind::xy,
                plane.is_of_plan ? "Wind and PV" : "One of each candidate", "kW"};
    chart.across_label = "Load (kW)";
    Trace recorded{"Recorded", Tone::neutral, TraceStyle::dots},
        worst{"Worst cases", Tone::generator, TraceStyle::marks};
    // A stride that shares no factor with a day's periods.
    int stride = 1 + run.portfolio.periods() / 9000;
    while (std::gcd(stride, 1440) > 1)
        ++stride;
    for (int period = 0; period < run.portfolio.periods(); period += stride)
        plane.add(recorded, sample_at(run.portfolio.record, period));
    chart.traces.push_back(std::move(recorded));
    auto const& parts = run.plan.parts;
    for (std::size_t index = 0; index < parts.size(); ++index) {
        if (index == 0 || run.settings.is_correlated() ||
            parts[index].component != parts[index - 1].component)
            chart.traces.push_back(
                plane.outline(parts[index].set, run.plan.kind == SetKind::mixture ? "Components" : "Set"));
        plane.add(worst, run.plan.solution.worst[index].outcome);
    }
    chart.traces.push_back(std::move(worst));
    return chart;
}

void add_bounds(std::vector<RobustIteration> const& iterations, Result& result) {
    Trace upper{"Best plan", Tone::generator}, lower{"Lower bound", Tone::grid};
    Table table = script_table("iterations", "Bounds by iteration",
                               {{"Iteration", "", 0, "iteration"},
                                {"Lower bound", result.currency, 0, "lower_bound"},
                                {"Best plan", result.currency, 0, "upper_bound"},
                                {"Cost cuts", "", 0, "cost_cuts"},
                                {"Feasibility cuts", "", 0, "feasibility_cuts"}});
    for (auto const& [lower_bound, upper_bound, cost_cuts, feasibility_cuts] : iterations) {
        auto const number = static_cast<double>(table.rows.size() + 1);
        table.rows.push_back({number, lower_bound, upper_bound ? Cell{*upper_bound} : Cell{},
                              static_cast<double>(cost_cuts), static_cast<double>(feasibility_cuts)});
        lower.across.push_back(number);
        lower.values.push_back(lower_bound);
        if (upper_bound) {
            upper.across.push_back(number);
            upper.values.push_back(*upper_bound);
        }
    }
    result.page.charts.push_back(
        xy_chart("bounds", table.title, "Cost", result.currency, "Iteration", {upper, lower}));
    result.page.tables.push_back(std::move(table));
}

void add_worst_cases(GenerationRun const& run, Result& result) {
    Table table = script_table("worst_cases", "Worst cases",
                               {{"Set", "", 0, "set"},
                                {"Weight", "", 3, "weight"},
                                {"Load", "kW", 0, "load_kw"},
                                {"Wind", "kW", 0, "wind_kw"},
                                {"PV", "kW", 0, "pv_kw"},
                                {"Generators", "kW", 0, "generator_kw"},
                                {"Grid", "kW", 0, "grid_kw"},
                                {"Cost", result.currency + "/h", 2, "cost_per_h"},
                                {"Buy price", result.currency + "/kWh", 3, "buy_price"},
                                {"Component", "", 0, "component"}});
    for (std::size_t index = 0; index < run.plan.parts.size(); ++index) {
        Response const& worst = run.plan.solution.worst[index];
        std::map<Technology, double> kw;
        for (std::size_t plant = 0; plant < run.portfolio.plants.size(); ++plant)
            kw[run.portfolio.plants[plant].kind] += worst.values[plant];
        double const grid_kw = run.model.grid_kw(worst);
        table.rows.push_back({static_cast<double>(index + 1), run.plan.parts[index].weight,
                              run.portfolio.load_kw(worst.outcome), kw[Technology::wind], kw[Technology::pv],
                              kw[Technology::generator], grid_kw, worst.cost, run.plan.parts[index].buy_price,
                              static_cast<double>(run.plan.parts[index].component + 1)});
        if (index == run.costliest_part())
            add_note(result.messages, "In the worst case {}. {}he grid {} {} kW, and the hour {} {}.",
                     run.outcome_words(worst.outcome),
                     kw[Technology::generator] < 0.5
                         ? "T"
                         : "Generators make " + fixed(kw[Technology::generator], 0) + " kW, t",
                     grid_kw < 0 ? "takes" : "supplies", fixed(std::abs(grid_kw), 0),
                     worst.cost < 0 ? "still earns" : "costs", result.money(std::abs(worst.cost)));
    }
    result.page.tables.push_back(std::move(table));
}

} // namespace

void add_robustness(GenerationRun const& run, Result& result) {
    result.page.charts.push_back(sets_chart(run));
    add_worst_cases(run, result);
    add_bounds(run.plan.solution.iterations, result);
    result.metrics["dimensions"] = static_cast<double>(run.portfolio.record.size());
    result.metrics["components"] = static_cast<double>(run.plan.parts.back().component + 1);
    result.metrics["price_bands"] = static_cast<double>(run.plan.parts.size());
    result.metrics["iterations"] = static_cast<double>(run.plan.solution.iterations.size());
    result.metrics["share_of_hours_in_set"] = run.plan.share_inside;
    if (run.settings.is_correlated() && std::ranges::any_of(run.portfolio.drivers, [](Driver const& driver) {
            return driver.weather.has_value();
        }))
        add_note(result.messages, "The sets are fitted to the weather that this plan uses, so a "
                                  "plan that uses other weather has another "
                                  "worst case. Compare such plans by their cost as recorded.");
    if (run.plan.variance_kept < 0.9999)
        add_warning(result.messages,
                    "The mixture was fitted to the main directions of {} series, "
                    "which hold {} of their variance.",
                    run.plan.fitted_record.size(), percent(run.plan.variance_kept));
}

} // namespace islet
