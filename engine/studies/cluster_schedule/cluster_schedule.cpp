#include "studies/cluster_schedule/cluster_schedule.hpp"

#include "audit/cluster_audit.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/cluster_schedule/cluster.hpp"
#include "studies/cluster_schedule/levels.hpp"
#include "studies/cluster_schedule/settlement.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/one_feeder.hpp"
#include "studies/common/operate.hpp"
#include "studies/common/side_job.hpp"
#include "studies/common/time_shares.hpp"

namespace islet {
namespace {

constexpr std::array strategies{ClusterStrategy::cooperation, ClusterStrategy::independent,
                                ClusterStrategy::cost_only};

Problems validate(Project const& project, Study const& study) {
    auto const settings = ClusterSettings::of(study);
    char const* scope = named_grid(study).empty() ? "project" : "feeder";
    Problems problems;
    auto const report = [&](char const* field, std::string text, Severity severity = Severity::error) {
        problems.push_back({severity, ref_of(study), field, std::move(text)});
    };
    if (study.network != NetworkModel::ac)
        report("network", "A cluster is scheduled under the exact power flow. Leave the network at ac.");
    else if (project.grids.empty())
        report("", "A cluster hangs on a feeder, so it needs a grid. Add one.");
    else
        problems = require_one_island(project, study);
    for (auto const& grid : project.grids)
        if (auto const& microgrid = find_by_id(project.buses, grid.bus)->microgrid)
            problems.push_back({Severity::error,
                                {"buses", grid.bus},
                                "microgrid",
                                fmt::format("Grid {} feeds the whole cluster, so its bus cannot belong to "
                                            "{}. Take the bus out of it.",
                                            in_quotes(grid.id), in_quotes(*microgrid))});
    if (settings.microgrids_used > static_cast<double>(project.microgrids.size()))
        report("microgrids_used", fmt::format("The {} has only {}. Lower this, or group more buses.", scope,
                                              counted(project.microgrids.size(), "microgrid", "microgrids")));
    if (settings.method == ClusterMethod::genetic && settings.strategy == ClusterStrategy::cost_only)
        report("method", "The cost-only strategy has no upper level for the genetic algorithm to search. "
                         "Change one of them.");
    if (project.microgrids.empty())
        report("",
               fmt::format(
                   "The {} has no microgrid. Select buses, right-click one and group them, or give them a "
                   "microgrid field.",
                   scope),
               Severity::warning);
    for (auto const& microgrid : project.microgrids)
        if (std::ranges::count(project.buses, microgrid.id, &Bus::microgrid) == 0)
            problems.push_back(
                {Severity::warning, ref_of(microgrid), "", "No bus belongs to it. Add some, or delete it."});
    return problems;
}

std::vector<double> total_exchange_kw(Cluster const& cluster, Result const& plan) {
    std::vector<double> total_kw(cluster.horizon.periods);
    for (auto const& kw : cluster.exchange(plan.series).kw)
        add_to(total_kw, kw);
    return total_kw;
}

/// Every strategy is measured alike, by the total exchange.
std::map<std::string, double> figures_of(Cluster const& cluster, Result const& plan) {
    NetworkScore const score = cluster.score(plan, ClusterStrategy::cooperation);
    std::vector<double> net_load_kw = total_exchange_kw(cluster, plan);
    for (auto const& load : cluster.project.loads)
        add_to(net_load_kw, plan.series.at(load, "p_kw"), cluster.owner(load) == Cluster::network ? 1 : 0);
    auto const [valley_kw, peak_kw] = std::ranges::minmax(net_load_kw);
    auto const found = [](auto const& figures, char const* key) {
        return figures.contains(key) ? figures.at(key) : 0;
    };
    return {{"fluctuation_kw", score.fluctuation_kw},
            {"peak_to_valley_kw", peak_kw - valley_kw},
            {"voltage_deviation_pu", score.voltage_pu_h / cluster.horizon.hours()},

            {"losses_kwh", plan.metrics.at("losses_kwh")},
            {"co2_kg", found(plan.metrics, "co2_kg")},
            {"emission_cost", found(plan.costs, "emissions")},
            {"cost", *plan.objective},
            {"weighted_objective", cluster.weighted(score)}};
}

void compare_strategies(Cluster const& cluster, std::array<Result, 3> const& plans, Result& result) {
    struct Figure {
        char const *key, *label;
        std::string unit;
        double scale = 1;
    };
    std::vector<Figure> const listed{{"fluctuation_kw", "Fluctuation", "kW"},
                                     {"peak_to_valley_kw", "Peak to valley", "kW"},
                                     {"voltage_deviation_pu", "Voltage deviation", "%", 100},
                                     {"losses_kwh", "Losses", "kWh"},
                                     {"co2_kg", "CO₂", "kg"},
                                     {"emission_cost", "Emission cost", result.currency},
                                     {"cost", "Total cost", result.currency},
                                     {"weighted_objective", "Objective", ""}};
    Table table = script_table("strategies", "The three strategies",
                               {{"Figure", "", 0, "figure"}, {"Unit", "", 0, "unit"}});
    for (auto const& figure : listed)
        table.rows.push_back({figure.label, figure.unit});
    Chart exchange{"exchange", "Total exchange under each strategy", ChartKind::time, "Taken by microgrids",
                   "kW"};
    Chart losses{"strategy_losses", "Losses under each strategy", ChartKind::time, "Losses", "kW"};
    for (std::size_t index = 0; index < plans.size(); ++index) {
        std::string const& label = choice_of(strategies.at(index)).label;
        if (!plans.at(index).has_plan()) {
            add_warning(result.messages, "No plan was found for the strategy \"{}\"{}.", label,
                        plans.at(index).status == Status::no_plan ? " in the time that it had" : "");
            continue;
        }
        if (strategies.at(index) != cluster.settings.strategy)
            for (auto const& message : plans.at(index).messages)
                if (message.text.starts_with("The time limit"))
                    add_warning(result.messages, "Under the strategy \"{}\": {}", label, message.text);
        auto const figures = figures_of(cluster, plans.at(index));
        table.columns.push_back({label, "", 2, choice_of(strategies.at(index)).key});
        for (std::size_t row = 0; row < listed.size(); ++row)
            table.rows[row].emplace_back(listed[row].scale * figures.at(listed[row].key));
        Tone const tone = std::array{Tone::grid, Tone::battery, Tone::generator}.at(index);
        exchange.traces.push_back(
            {label, tone, TraceStyle::step, total_exchange_kw(cluster, plans.at(index))});
        losses.traces.push_back(
            {label, tone, TraceStyle::step, total_of(plans.at(index), "lines", "loss_kw")});
        add_to(losses.traces.back().values, total_of(plans.at(index), "transformers", "loss_kw"));
    }
    if (auto const bills = std::ranges::find(result.page.tables, "bills", &Table::key);
        bills != result.page.tables.end() && cluster.settings.strategy == ClusterStrategy::cooperation &&
        plans[1].has_plan()) {
        bills->columns.push_back({"Without cooperation", result.currency, 2, "bill_without_cooperation"});
        auto const alone = Settlement{cluster, plans[1]}.bills_unshared();
        for (std::size_t row = 0; row < alone.size(); ++row)
            bills->rows[row].emplace_back(alone[row]);
    }
    result.page.tables.insert(result.page.tables.begin(), std::move(table));
    if (cluster.horizon.periods > 1)
        result.page.charts.insert(result.page.charts.begin(), std::move(losses));
    if (cluster.horizon.periods > 1 && cluster.size() > 0)
        result.page.charts.insert(result.page.charts.begin(), std::move(exchange));
}

void store(StudyInput const& input, Cluster const& cluster, Result const& plan, Result& result) {
    bool const shares = cluster.settings.strategy == ClusterStrategy::cooperation;
    result.objective = plan.objective;
    result.bound = plan.bound;
    result.costs = plan.costs;
    result.metrics = plan.metrics;
    result.series = plan.series;
    result.page = plan.page;
    if (result.status == Status::feasible)
        lead_with(
            result.messages,
            {Severity::note,
             cluster.settings.strategy == ClusterStrategy::cost_only
                 ? "The plan is valid, but the AC equations allow no proof that it is the cheapest."
                 : "The plan serves the network's objective first and cost second. It is valid, but not "
                   "proven the best."});
    result.metrics.merge(figures_of(cluster, plan));
    result.metrics.erase("cost");
    result.metrics["weighted_objective"] = cluster.weighted(cluster.score(plan, cluster.settings.strategy));
    result.series.set({"system", "reserve", "required_kw"}, cluster.required_reserve_kw());
    if (cluster.size() > 0) {
        auto const leavers = dispatch_leavers(cluster, shares, input.control);
        Settlement{cluster, plan}.store(shares, leavers, result);
        if (!std::ranges::all_of(leavers, &Coalition::was_tried))
            report_unfinished(input, "all who might leave were dispatched afresh", result);
    }
    add_reliability(cluster, shares, result);
}

void solve(StudyInput const& input, Result& result) {
    require_model_fits(input.project, input.study);
    Cluster const cluster{input.project, input.study};
    auto const shown = static_cast<std::size_t>(cluster.settings.strategy);
    std::array<std::optional<SideJob>, 3> others;
    for (std::size_t index = 0; index < strategies.size() && cluster.settings.compare_strategies; ++index)
        if (index != shown)
            others.at(index).emplace(input.control, [&cluster, index](RunControl const& quiet) {
                return plan_cluster(cluster, strategies.at(index), quiet);
            });
    std::array<Result, 3> plans;
    Result& plan = plans.at(shown) = plan_cluster(cluster, cluster.settings.strategy, input.control);
    bool lacks_genetic_plan = false;
    if (plan.has_plan() && cluster.settings.method == ClusterMethod::genetic) {
        Result bred =
            input.control.is_spent()
                ? Result{}
                : plan_genetically(cluster, cluster.weighted(cluster.score(plan, cluster.settings.strategy)),
                                   input.control);
        lacks_genetic_plan = !bred.has_plan() && input.control.is_spent();
        if (!lacks_genetic_plan)
            plan = std::move(bred);
    }
    result.status = plan.status;
    result.messages = plan.messages;
    if (!plan.has_plan())
        return;
    store(input, cluster, plan, result);
    if (lacks_genetic_plan)
        report_unfinished(input, "the genetic algorithm had a plan, so this is that of the cutting planes",
                          result);
    if (!cluster.settings.compare_strategies)
        return;
    if (input.preview)
        input.preview(result);
    try {
        for (std::size_t index = 0; index < others.size(); ++index)
            if (others.at(index))
                plans.at(index) = others.at(index)->take();
    } catch (Stopped const&) {
        report_unfinished(input, "the strategies were compared", result);
        return;
    }
    if (input.control.stop.stop_requested())
        report_unfinished(input, "the strategies were compared", result);
    else
        compare_strategies(cluster, plans, result);
}

Messages check(Project const& project, Study const& study, Result const& result) {
    Cluster const cluster{project, study};
    return audit_cluster(cluster.project, study, result,
                         {cluster.settings.reserve_share, cluster.settings.pledged_share});
}

} // namespace

StudyKind cluster_schedule_kind() {
    Fields fields = study_fields<ClusterSettings>(ClusterSettings::table(), list_of("studies").fields);
    std::ranges::find(fields, "network", &Field::key)->applies = [](Element const& study) {
        return static_cast<Study const&>(study).network != NetworkModel::ac;
    };
    std::ranges::find(fields, "gap", &Field::key)->when_absent = "0.002 upper, 0.0001 lower";
    return {"cluster_schedule",
            "Cluster schedule",
            "Microgrids on one feeder steady its voltage, losses and their exchange, share power, and each "
            "run at least cost.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck>(),
            validate,
            solve,
            check,
            present_cluster_schedule,
            [](StudyInput const& input) {
                require_model_fits(input.project, input.study);
                return upper_level_model({input.project, input.study}, input.control);
            },
            {{"Compare the three strategies", "compare_strategies", true, "strategies"}}};
}

} // namespace islet
