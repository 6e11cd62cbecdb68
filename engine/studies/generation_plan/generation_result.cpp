#include "studies/generation_plan/generation_result.hpp"

#include "model/additions.hpp"
#include "model/text.hpp"
#include "model/unique_ids.hpp"

#include <fmt/format.h>

#include "studies/planning/plan_words.hpp"
#include <array>

namespace islet {
namespace {

double total_of(std::map<std::string, double> const& costs) {
    double total = 0;
    for (auto const& [heading, amount] : costs)
        total += amount;
    return total;
}

void store_costs(GenerationRun const& run, Result& result) {
    result.costs = run.building_costs();
    double const building = total_of(result.costs), hours = 8760 * run.settings.annuity();
    if (run.settings.cost_weight != 1)
        result.costs["cost_weight"] = (run.settings.cost_weight - 1) * building;
    double const kept = run.plan.weight_kept();
    for (std::size_t index = 0; index < run.plan.parts.size(); ++index) {
        auto const& part = run.plan.parts[index];
        Response const& worst = run.plan.solution.worst[index];
        double const share =
            run.settings.prices_one_hour() ? (index == run.costliest_part() ? 1 : 0) : part.weight / kept;
        add_running_costs(result.costs, share * hours, run.portfolio, run.choice(), worst.outcome,
                          {run.model.dispatch(run.choice(), worst), {}, run.model.grid_kw(worst)},
                          {part.buy_price, part.sell_price});
    }
    result.objective = run.plan.solution.objective;
    result.bound = run.plan.solution.bound;
    result.metrics["first_stage_cost"] = building;
    result.metrics["worst_case_cost"] = *result.objective - (run.settings.cost_weight - 1) * building;
    result.metrics["replayed_cost"] = run.replayed_cost();
    result.metrics["weight_kept"] = kept;
}

/// Returns each plant's element; empty for a candidate that is not built.
std::vector<ElementRef> store_additions(GenerationRun const& run, Project const& whole, Result& result) {
    constexpr std::array stems{"gen", "wind", "pv"};
    Table table = script_table("units", "Units by bus",
                               {{"Bus", "", 0, "bus"},
                                {"Type", "", 0, "type"},
                                {"Units", "", 0, "units"},
                                {"Rating", "kW", 0, "kw"},
                                {"Investment", result.currency, 0, "investment"},
                                {"Name", "", 0, "element"}});
    UniqueIds ids{whole};
    std::vector<ElementRef> elements;
    double& built_kw = result.metrics["built_kw"];
    for (auto const& plant : run.portfolio.plants) {
        ElementRef& element = elements.emplace_back(plant.element);
        double const units = plant.units(run.choice()), kw = units * plant.rating_kw;
        if (!plant.type || units == 0)
            continue;
        element = {plant.kind == Technology::generator ? "generators" : "renewables",
                   ids.take(stems.at(static_cast<std::size_t>(plant.kind)) + plant.site->bus)};
        add_built(result.additions, whole, plant, units, element.id);
        table.rows.push_back({plant.site->bus, plant.type->id, units, kw,
                              kw * plant.type->capital_per_kw.value_or(0), element.id});
        built_kw += kw;
    }
    result.page.tables.push_back(std::move(table));
    return elements;
}

void store_series(GenerationRun const& run, std::vector<ElementRef> const& elements, Result& result) {
    Portfolio const& portfolio = run.portfolio;
    auto const scaled = [&](int series, double factor) {
        std::vector<double> values;
        add_to(values, portfolio.record[series], factor);
        return values;
    };
    for (auto const& [load, place, series] : portfolio.demands) {
        result.series.set({"loads", load->id, "p_kw"}, scaled(series, load->p_kw));
        result.series.set({"loads", load->id, "q_kvar"}, scaled(series, load->q_kvar));
        result.series.set({"loads", load->id, "demand_kw"}, scaled(series, load->p_kw));
    }
    for (std::size_t index = 0; index < elements.size(); ++index) {
        auto const& [list, id] = elements[index];
        if (list.empty())
            continue;
        auto &p_kw = result.series.set({list, id, "p_kw"}, {}),
             &q_kvar = result.series.set({list, id, "q_kvar"}, {});
        for (auto const& hour : run.plan.hours) {
            p_kw.push_back(hour.dispatch[index].real());
            q_kvar.push_back(hour.dispatch[index].imag());
        }
        if (Plant const& plant = portfolio.plants[index]; plant.series >= 0)
            result.series.set({list, id, "available_kw"},
                              scaled(plant.series, plant.rating_kw * plant.units(run.choice())));
    }
}

void add_violation_table(GenerationRun const& run, Result& result) {
    struct Tally {
        int periods = 0, worst = 0;
    };
    auto const& hours = run.plan.hours;
    std::map<std::pair<Breach::Kind, int>, Tally> by_limit;
    for (int period = 0; period < std::ssize(hours); ++period) {
        if (Breach const& breach = hours[period].breach) {
            Tally& tally = by_limit[{breach.kind, breach.place}];
            if (tally.periods++ == 0 || breach.excess > hours[tally.worst].breach.excess)
                tally.worst = period;
        }
    }
    Table table = script_table("violations", "Violations in the replay",
                               {{"Element", "", 0, "element"},
                                {"Worst limit for", "h", 1, "hours"},
                                {"Worst at", "", 0, "when"},
                                {"Then", "", 0, "worst"}});
    for (auto const& [limit, tally] : by_limit) {
        Breach const& breach = hours[tally.worst].breach;
        table.rows.push_back({run.portfolio.feeder.element_of(breach).id,
                              tally.periods * result.horizon.step_h(), result.horizon.label(tally.worst),
                              run.portfolio.feeder.words(breach)});
    }
    if (!table.rows.empty())
        result.page.tables.push_back(std::move(table));
    result.metrics["violation_hours"] = run.plan.broken_periods() * result.horizon.step_h();
}

/// The worst case gives wind and sun little credit, so a unit that it rejects may pay well in the recorded
/// hours.
void add_missed_saving(GenerationRun const& run, Result& result) {
    Model const& first_stage = run.model.problem().first_stage;
    double const hours = 8760 * run.settings.annuity(),
                 running = merit_order_cost(run.portfolio, run.choice());
    Plant const* best = nullptr;
    double most_saved = 0.01 * std::abs(hours * running);
    for (auto const& plant : run.portfolio.plants) {
        if (!plant.type || plant.units(run.choice()) + 1 > plant.type->most_units)
            continue;
        Point more = run.choice();
        ++more[plant.choice];
        bool fits = true;
        for (int row = 0; row < std::ssize(first_stage.rows); ++row)
            fits = fits && first_stage.slack_of({row}, more) > -roundoff;
        if (!fits)
            continue;
        double const own_cost =
            plant.rating_kw * (plant.type->capital_per_kw.value_or(0) + hours * plant.type->om_per_kw_h);
        double const saved = hours * (running - merit_order_cost(run.portfolio, more)) -
                             own_cost * std::max(1.0, run.settings.cost_weight);
        if (saved > most_saved) {
            most_saved = saved;
            best = &plant;
        }
    }
    if (!best)
        return;
    result.metrics["missed_saving"] = most_saved;
    add_warning(result.messages,
                "This plan is the best for the worst case. In the hours as recorded, one more {} at site {} "
                "would save about {}, if the network can take it. Lower the confidence, or run a lifecycle "
                "design, to plan for the usual year.",
                in_quotes(best->type->id), in_quotes(best->site->id), round_money(result, most_saved))
        .at({"sites", best->site->id});
}

} // namespace

std::map<std::string, double> GenerationRun::building_costs() const {
    std::map<std::string, double> costs{{"investment", 0}, {"om", 0}};
    for (auto const& plant : portfolio.plants) {
        if (!plant.type)
            continue;
        double const kw = plant.units(choice()) * plant.rating_kw;
        costs["investment"] += kw * plant.type->capital_per_kw.value_or(0);
        costs["om"] += kw * plant.type->om_per_kw_h * 8760 * settings.annuity();
    }
    return costs;
}

double GenerationRun::replayed_cost() const {
    auto costs = building_costs();
    double const hours_each = 8760 * settings.annuity() / portfolio.periods();
    for (int period = 0; period < portfolio.periods(); ++period)
        add_running_costs(costs, hours_each, portfolio, choice(), sample_at(portfolio.record, period),
                          plan.hours[period], {portfolio.buy_price[period], portfolio.sell_price[period]});
    return total_of(costs);
}

std::size_t GenerationRun::costliest_part() const {
    auto const worst = std::span{plan.solution.worst}.first(plan.parts.size());
    return std::ranges::max_element(worst, {}, &Response::cost) - worst.begin();
}

std::string GenerationRun::outcome_words(Point const& outcome) const {
    std::vector<std::string> words{fmt::format("the load is {} kW", fixed(portfolio.load_kw(outcome), 0))};
    for (auto const& [kind, name] : {std::pair{Technology::wind, "wind"}, {Technology::pv, "PV"}})
        if (double const rating_kw = portfolio.available_kw(kind, choice(), Point(outcome.size(), 1));
            rating_kw > 0)
            words.push_back(fmt::format("{} offers {} of its {} kW", name,
                                        fixed(portfolio.available_kw(kind, choice(), outcome), 0),
                                        fixed(rating_kw, 0)));
    return listed(words);
}

Message infeasibility_message(GenerationRun const& run) {
    auto const& worst = run.plan.solution.worst;
    if (worst.empty())
        return {Severity::error,
                fmt::format("The islanding share asks for {} kW of new generation, and the sites can take {} "
                            "kW. Lower it, add a site or raise the limits on units.",
                            fixed(run.model.lacking_kw(), 0), fixed(run.model.most_buildable_kw(), 0))};
    if (worst.front().broken_row < 0)
        return {Severity::error, "The limits can be met only to within rounding. Widen them a little."};
    Breach const breach = run.model.breach(worst.front());
    return {Severity::error,
            fmt::format("Even with the units that help most, {} when {}. Add a site nearer to it, allow more "
                        "units, widen the limit or lower the confidence.",
                        run.portfolio.feeder.words(breach), run.outcome_words(worst.front().outcome)),
            run.portfolio.feeder.element_of(breach)};
}

void store_generation(GenerationRun const& run, Project const& whole, Result& result) {
    store_costs(run, result);
    store_series(run, store_additions(run, whole, result), result);
    add_violation_table(run, result);
    result.metrics["peak_load_kw"] = run.portfolio.peak_load_kw;
    if (run.plan.cannot_hold)
        add_warning(result.messages,
                    "No plan that the sites allow keeps every limit in {}. Add a "
                    "site, allow more units or widen the limits.",
                    run.settings.hold_every_hour
                        ? "every recorded hour"
                        : percent(run.settings.confidence) + " of the recorded hours");
    else if (!run.plan.held_periods.empty())
        add_note(result.messages, "To hold in the exact power flow, the plan was also made to meet {}.",
                 counted(std::set(run.plan.held_periods.begin(), run.plan.held_periods.end()).size(),
                         "recorded period", "recorded periods"));
    add_missed_saving(run, result);
    run.portfolio.feeder.confirm(with_additions(run.portfolio.feeder.project(), result.additions), result);
}

} // namespace islet
