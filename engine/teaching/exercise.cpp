#include "teaching/exercise.hpp"

#include "audit/audit.hpp"
#include "devices/battery/step.hpp"
#include "economics/prices.hpp"
#include "model/ratings.hpp"
#include "model/text.hpp"
#include "network/topology.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/run_study.hpp"
#include "teaching/balancing.hpp"

#include <fmt/format.h>

#include <numeric>
#include <utility>

namespace islet {
namespace {

constexpr int most_exercise_periods = 672;

/// "03:00 to 05:00 and 19:00".
std::string periods_text(std::vector<int> const& periods, Horizon const& horizon) {
    std::vector<std::string> spans;
    for (std::size_t first = 0, last = 0; first < periods.size(); first = ++last) {
        while (last + 1 < periods.size() && periods[last + 1] == periods[last] + 1)
            ++last;
        spans.push_back(horizon.label(periods[first]) +
                        (last > first ? " to " + horizon.label(periods[last]) : ""));
    }
    return listed(spans, 4);
}

/// The figure that breaks the rule, in the first period that it does.
std::string evidence(Message const& fault, std::string_view rule, Result const& trial) {
    int const t = fault.period < 0 ? trial.horizon.periods - 1 : fault.period;
    auto const figure = [&](char const* quantity) { return trial.series.find(fault.element, quantity); };
    if (auto const* soc = figure("soc"); soc && rule.find("charge") != std::string_view::npos)
        return percent((*soc)[t]);
    if (auto const* v_pu = figure("v_pu"); v_pu && rule.find("voltage") != std::string_view::npos)
        return fixed((*v_pu)[t], 4) + " p.u.";
    if (auto const* q_kvar = figure("q_kvar"); q_kvar && rule.find("reactive") != std::string_view::npos)
        return rounded((*q_kvar)[t]) + " kvar";
    if (auto const* loading = figure("loading"))
        return percent((*loading)[t]);
    return figure("p_kw") ? rounded((*figure("p_kw"))[t]) + " kW" : "";
}

void group_faults(Messages const& faults, Marking& marking) {
    Horizon const& horizon = marking.result.horizon;
    std::vector<std::pair<std::string, Message>> rules;
    std::map<std::string, std::vector<int>> periods;
    for (auto const& fault : faults) {
        std::size_t const tail = fault.period < 0 ? 1 : (" at " + horizon.label(fault.period) + ".").size();
        std::string const rule = fault.text.substr(0, fault.text.size() - tail);
        if (!periods.contains(rule))
            rules.emplace_back(rule, fault);
        periods[rule].push_back(fault.period);
        marking.faulty_cells.emplace(fault.element, fault.period < 0 ? horizon.periods - 1 : fault.period);
    }
    for (auto& [rule, fault] : rules) {
        std::string const figure = evidence(
            fault,
            std::string_view{rule}.substr(fault.element.list.empty() ? 0 : describe(fault.element).size()),
            marking.result);
        fault.text =
            rule + (fault.period < 0 ? "" : " at " + periods_text(periods[rule], horizon)) +
            (figure.empty() ? "."
                            : fmt::format(" ({}{}).", periods[rule].size() > 1 ? "at first " : "", figure));
        marking.violations.push_back(std::move(fault));
    }
}

std::string marking_verdict(double cost, std::size_t violations, Result const& optimum) {
    double const best = optimum.objective.value_or(0), excess = cost - best;
    std::string const reference =
        fmt::format("the {} of {}", optimum.status == Status::optimal ? "optimum" : "best plan found",
                    optimum.money(best));
    if (violations > 0)
        return fmt::format("This dispatch breaks {}, so its cost of {} cannot be compared with {}.",
                           counted(violations, "rule", "rules"), optimum.money(cost), reference);
    if (std::abs(excess) < 0.005)
        return fmt::format("This dispatch keeps every limit and matches {}.", reference);
    return fmt::format(
        "This dispatch keeps every limit and costs {}: {} ({}) {} {}{}.", optimum.money(cost),
        optimum.money(std::abs(excess)), percent(std::abs(excess) / std::max(1.0, std::abs(best))),
        excess > 0 ? "above" : "below", reference,
        excess < 0 && optimum.status == Status::optimal ? ", which is proven only to the study's gap" : "");
}

} // namespace

std::optional<std::string> Exercise::obstacle(Project const& project, Study const& study) {
    if (study.kind != "schedule")
        return "Only a schedule can be dispatched by hand. Choose a study of that kind.";
    if (!project.converters.empty())
        return "A network with converters cannot be dispatched by hand. Take one without DC buses.";
    if (study.hours * 60 > study.step_min * most_exercise_periods)
        return fmt::format("The schedule has more than {} periods. Study fewer hours or take a longer step.",
                           most_exercise_periods);
    if (project.generators.empty() && project.batteries.empty() && project.renewables.empty() &&
        std::ranges::none_of(project.loads,
                             [](Load const& load) { return load.interruption_cost.has_value(); }))
        return "There is nothing to dispatch. Add a generator or a battery.";
    return std::nullopt;
}

Exercise::Exercise(Project const& project, std::shared_ptr<Result const> optimum)
    : optimum_{std::move(optimum)}, project_{with_plain_prices(project, optimum_->horizon).value_or(project)},
      study_{choose_study(project, optimum_->study)} {
    auto const add = [&](char const* list, Equipment const& unit) {
        units_.push_back({{list, unit.id}, unit.bus});
    };
    for (auto const& unit : project_.generators)
        add("generators", unit);
    for (auto const& unit : project_.batteries)
        add("batteries", unit);
    for (auto const& unit : project_.renewables)
        add("renewables", unit);
    for (auto const& load : project_.loads)
        if (load.interruption_cost)
            add("loads", load);
    for (auto const& unit : project_.dump_loads)
        add(DumpLoad::list.key, unit);
    // A copper plate pools its grids, and the first balances it.
    for (std::size_t index = 1; study_.network == NetworkModel::copper_plate && index < project_.grids.size();
         ++index)
        add("grids", project_.grids[index]);
}

Dispatch Exercise::optimal_dispatch() const {
    Dispatch dispatch;
    for (auto const& [element, bus] : units_) {
        auto& p_kw = dispatch.emplace_back(optimum_->series.at(element, "p_kw"));
        // Zero stands for off, so a generator that idles gets a watt.
        if (auto const* on = optimum_->series.find(element, "on"))
            for (std::size_t t = 0; t < p_kw.size(); ++t)
                p_kw[t] = (*on)[t] * std::max(p_kw[t], 0.001);
    }
    return dispatch;
}

Dispatch Exercise::simple_dispatch() const {
    std::vector<double> missing_kw(optimum_->horizon.periods);
    Dispatch dispatch(units_.size(), missing_kw);
    for (auto const& load : project_.loads)
        add_to(missing_kw, optimum_->series.at(load, "demand_kw"));
    for (auto const& load : project_.flexible_loads)
        add_to(missing_kw, optimum_->series.at(load, "p_kw"));
    for (std::size_t index = 0; index < units_.size(); ++index) {
        auto const& [list, id] = units_[index].element;
        if (list != "renewables" && list != "loads")
            continue;
        dispatch[index] = optimum_->series.at({list, id, list == "loads" ? "demand_kw" : "available_kw"});
        for (std::size_t t = 0; list == "renewables" && project_.grids.empty() && t < missing_kw.size(); ++t)
            missing_kw[t] -= dispatch[index][t] = std::clamp(missing_kw[t], 0.0, dispatch[index][t]);
    }
    std::vector<std::size_t> order(project_.grids.empty() ? project_.generators.size() : 0);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {},
                             [&](std::size_t index) { return project_.generators[index].energy_cost; });
    for (std::size_t const index : order)
        for (std::size_t t = 0; t < missing_kw.size(); ++t)
            if (Generator const& unit = project_.generators[index]; missing_kw[t] > solver_tolerance)
                missing_kw[t] -= dispatch[index][t] = std::clamp(missing_kw[t], unit.p_min_kw, unit.p_max_kw);
    // Others give way to the last unit's minimum output.
    std::ranges::reverse(order);
    for (std::size_t const index : order) {
        for (std::size_t t = 0; t < missing_kw.size(); ++t) {
            double const cut_kw = std::max(
                0.0, std::min(-missing_kw[t], dispatch[index][t] - project_.generators[index].p_min_kw));
            dispatch[index][t] -= cut_kw;
            missing_kw[t] += cut_kw;
        }
    }
    for (std::size_t index = 0; index < units_.size(); ++index)
        if (auto const* dump = find_by_id(project_.dump_loads, units_[index].element.id))
            for (std::size_t t = 0; t < missing_kw.size(); ++t)
                missing_kw[t] += dispatch[index][t] = std::clamp(-missing_kw[t], 0.0, dump->rating_kw);
    return dispatch;
}

/// Reactive power is not the student's to choose: it stays as in the optimum, as far as the unit then allows.
void Exercise::set_outputs(Dispatch const& dispatch, Result& trial) const {
    for (std::size_t index = 0; index < units_.size(); ++index) {
        auto const& [list, id] = units_[index].element;
        auto &p_kw = trial.series.at({list, id, "p_kw"}), &q_kvar = trial.series.at({list, id, "q_kvar"});
        for (std::size_t t = 0; t < p_kw.size(); ++t) {
            double const wanted = dispatch[index][t], planned = std::exchange(p_kw[t], wanted);
            if (list == "generators") {
                q_kvar[t] *= trial.series.at({list, id, "on"})[t] = wanted != 0 ? 1 : 0;
            } else if (std::abs(wanted - planned) < solver_tolerance) {
                continue;
            } else if (list == "loads") {
                Load const& load = *find_by_id(project_.loads, id);
                q_kvar[t] = load.p_kw != 0 ? wanted * load.q_kvar / load.p_kw : q_kvar[t];
            } else if (list == "renewables") {
                q_kvar[t] *= planned > 0 ? std::clamp(wanted / planned, 0.0, 1.0) : 0;
            } else if (list == "batteries") {
                double const side_kw =
                    octagon_share * find_by_id(project_.batteries, id)->inverter_kva.value_or(0);
                double const room_kvar =
                    std::clamp(std::numbers::sqrt2 * side_kw - std::abs(wanted), 0.0, side_kw);
                q_kvar[t] = std::clamp(q_kvar[t], -room_kvar, room_kvar);
            }
        }
    }
}

Marking Exercise::mark(Dispatch const& dispatch) const {
    Marking marking{.result = {.study = optimum_->study,
                               .kind = optimum_->kind,
                               .currency = optimum_->currency,
                               .horizon = optimum_->horizon,
                               .series = optimum_->series}};
    set_outputs(dispatch, marking.result);
    Balancing balancing = balance(project_, study_.network, marking.result);
    marking.balance_kw = std::move(balancing.supplied_kw);
    if (balancing.divergence) {
        marking.violations = {*balancing.divergence};
        marking.verdict = "The network cannot carry this dispatch, so it has no cost.";
        return marking;
    }
    SeriesSet& series = marking.result.series;
    for (auto const& battery : project_.batteries)
        series.at(battery, "soc") =
            states_of_charge(battery, series.at(battery, "p_kw"), optimum_->horizon.step_h());
    Assessment const assessment = assess_dispatch(project_, study_, marking.result);
    marking.cost = marking.result.objective = assessment.cost;
    group_faults(assessment.faults, marking);
    if (grid_forming_field().get(study_) == Value{true}) {
        warn_of_unformed_islands(project_, normal_topology(project_, Circuit{project_}), marking.result);
        std::ranges::copy(marking.result.messages, std::back_inserter(marking.violations));
    }
    marking.verdict = marking_verdict(assessment.cost, marking.violations.size(), *optimum_);
    double const corrected_kwh =
        marking.result.horizon.step_h() *
        (sum_of(positive_part(marking.balance_kw)) + sum_of(positive_part(marking.balance_kw, -1)));
    if (project_.grids.empty() && corrected_kwh >= 0.05)
        marking.verdict += " The balancing unit had to correct it by " + rounded(corrected_kwh) + " kWh.";
    return marking;
}

} // namespace islet
