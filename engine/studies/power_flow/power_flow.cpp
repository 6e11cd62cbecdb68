#include "studies/power_flow/power_flow.hpp"

#include "audit/audit.hpp"
#include "model/field_binding.hpp"
#include "model/limits.hpp"
#include "model/ratings.hpp"
#include "model/sampler.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/replay.hpp"
#include "studies/common/shared_bus.hpp"
#include "studies/common/state_of_charge.hpp"
#include "studies/power_flow/converter_flows.hpp"
#include "studies/power_flow/loading_case.hpp"

#include <fmt/format.h>
#include <ranges>

namespace islet {
namespace {

Field const& reactive_limits_field() {
    static Field const field =
        study_setting({.key = "enforce_q_limits",
                       .label = "Enforce reactive limits",
                       .help = "A voltage-holding generator at the end of its reactive range then lets the "
                               "voltage go. Otherwise it holds, with a warning.",
                       .group = "Method",
                       .type = FieldType::flag,
                       .default_value = false});
    return field;
}

Problems validate(Project const& project, Study const& study) {
    Problems problems = grids_sharing_a_bus(project);
    if (study.network != NetworkModel::ac)
        problems.push_back({Severity::error,
                            {"studies", study.id},
                            "network",
                            "A power flow is always exact. Leave the network at ac."});
    return problems;
}

class PowerFlow {
public:
    PowerFlow(StudyInput const& input, Result& result)
        : input_{input}, project_{input.project}, result_{result}, horizon_{result.horizon},
          circuit_{project_}, topology_{normal_topology(project_, circuit_)} {}

    void run() {
        set_points();
        BusDemand demand = demand_of(project_, circuit_, result_.series);
        NetworkSolution solution{circuit_, horizon_.periods};
        // Backward, since what a converter or soft open point feeds its island is a demand on an earlier one.
        for (auto const& island : topology_.islands | std::views::reverse) {
            if (auto const divergence = solve(island, demand, solution)) {
                result_.status = Status::no_plan;
                result_.series = {};
                result_.messages = {divergence_message(project_, *divergence, horizon_)};
                return;
            }
        }
        result_.status = Status::solved;
        result_.messages = limit_warnings(project_, circuit_, solution, horizon_);
        store_network(
            project_, circuit_, std::move(solution),
            [&](int branch, int) -> bool { return topology_.closed[branch]; }, result_);
        for (auto const& battery : project_.batteries)
            result_.series.set(
                {"batteries", battery.id, "soc"},
                states_of_charge(battery, series({"batteries", battery.id}, "p_kw"), horizon_.step_h()));
        add_energy_metrics(project_, result_);
        result_.metrics["slack_p_kw"] = sum_of(total_of(result_, "grids", "p_kw")) / horizon_.periods;
        result_.metrics["slack_q_kvar"] = sum_of(total_of(result_, "grids", "q_kvar")) / horizon_.periods;
        report_dead_load();
        warn_of_equipment();
    }

private:
    std::vector<double>& series(ElementRef const& element, char const* quantity) {
        return result_.series.at({element.list, element.id, quantity});
    }
    bool is_live(Equipment const& equipment) const { return topology_.is_live(circuit_.bus(equipment.bus)); }

    void set_power(char const* list, Equipment const& equipment, std::vector<double> p_kw,
                   std::vector<double> q_kvar) {
        input_.control.throw_if_stopped();
        if (!is_live(equipment))
            p_kw = q_kvar = std::vector<double>(horizon_.periods);
        result_.series.set({list, equipment.id, "p_kw"}, std::move(p_kw));
        result_.series.set({list, equipment.id, "q_kvar"}, std::move(q_kvar));
    }

    void set_points() {
        Sampler const sampler{project_, horizon_};
        std::vector<double> const zeros(horizon_.periods);
        for (auto const& grid : project_.grids)
            set_power("grids", grid, zeros, zeros);
        for (auto const& load : project_.loads) {
            set_power("loads", load, sampler.values(load.profile, load.p_kw),
                      sampler.values(load.profile, load.q_kvar));
            result_.series.set({"loads", load.id, "demand_kw"}, sampler.values(load.profile, load.p_kw));
        }
        for (auto const& unit : project_.generators)
            set_power("generators", unit, sampler.values(unit.p_set_kw),
                      unit.v_set_pu ? zeros : sampler.values(unit.q_set_kvar));
        for (auto const& unit : project_.renewables)
            set_power("renewables", unit,
                      result_.series.set({"renewables", unit.id, "available_kw"}, sampler.available_kw(unit)),
                      zeros);
        for (auto const& unit : project_.batteries)
            set_power("batteries", unit, sampler.values(unit.p_set_kw), sampler.values(unit.q_set_kvar));
        for (auto const& point : project_.soft_open_points) {
            bool const from_live = topology_.is_live(circuit_.bus(point.from)),
                       to_live = topology_.is_live(circuit_.bus(point.to));
            result_.series.set({"soft_open_points", point.id, "p_kw"},
                               sampler.values(point.p_set_kw, from_live && to_live ? 1 : 0));
            result_.series.set({"soft_open_points", point.id, "q_from_kvar"},
                               sampler.values(point.q_from_set_kvar, from_live ? 1 : 0));
            result_.series.set({"soft_open_points", point.id, "q_to_kvar"},
                               sampler.values(point.q_to_set_kvar, to_live ? 1 : 0));
        }
        for (auto const& unit : project_.compensators)
            set_power("compensators", unit, zeros, sampler.values(unit.q_set_kvar));
        set_converters(project_, circuit_, topology_, sampler, result_.series);
        for (auto const& truck : project_.trucks) {
            result_.series.set({"trucks", truck.id, "p_kw"}, zeros);
            result_.series.set({"trucks", truck.id, "q_kvar"}, zeros);
            result_.series.set({"trucks", truck.id, "soc"}, sampler.values({truck.soc_initial}));
            result_.series.set_labels({"trucks", truck.id, "at"}, std::vector(horizon_.periods, truck.start));
        }
    }

    std::optional<Divergence> solve(Island const& island, BusDemand& demand, NetworkSolution& solution) {
        IslandProblem problem{island, demand, 0, std::vector<double>(horizon_.periods, island.source.v_pu)};
        problem.enforce_reactive_limits = std::get<bool>(reactive_limits_field().get(input_.study));
        std::vector<ElementRef> holders;
        for (auto const& unit : project_.generators) {
            int const bus = circuit_.bus(unit.bus);
            if (!unit.v_set_pu || !is_live(unit) || &topology_.islands[topology_.island_of[bus]] != &island)
                continue;
            holders.push_back({"generators", unit.id});
            problem.holders.push_back(
                {topology_.place_of[bus], *unit.v_set_pu, lowest_kvar(unit), highest_kvar(unit)});
            // A source with no voltage of its own follows a generator that holds the same point.
            if (island.tree.top_of_point(topology_.place_of[bus]) == 0 && !island.source.is_grid())
                std::ranges::fill(problem.root_v_pu,
                                  *unit.v_set_pu / std::sqrt(island.w_scale[topology_.place_of[bus]]));
        }
        IslandOutcome const outcome = solve_island(circuit_, problem, solution, input_.control);
        credit_source(island.source, outcome, demand);
        for (std::size_t i = 0; i < holders.size(); ++i)
            add_to(series(holders[i], "q_kvar"), outcome.holder_kvar[i]);
        return outcome.divergence;
    }

    void credit_source(Source const& source, IslandOutcome const& outcome, BusDemand& demand) {
        if (source.element.list == "converters") {
            supply_through_converters(project_, circuit_, source, outcome.supply_kw, outcome.supply_kvar,
                                      result_.series, demand);
            return;
        }
        auto const* point = source.element.list == "soft_open_points"
                                ? find_by_id(project_.soft_open_points, source.element.id)
                                : nullptr;
        bool const feeds_from_end = point && circuit_.bus(point->from) == source.bus;
        add_to(series(source.element, "p_kw"), outcome.supply_kw, feeds_from_end ? -1 : 1);
        add_to(series(source.element, point ? (feeds_from_end ? "q_from_kvar" : "q_to_kvar") : "q_kvar"),
               outcome.supply_kvar);
        if (point)
            demand.add(circuit_.bus(feeds_from_end ? point->to : point->from), outcome.supply_kw,
                       std::vector<double>(horizon_.periods), 1);
    }

    void report_dead_load() {
        std::vector<std::string> dead;
        for (int bus = 0; bus < circuit_.bus_count(); ++bus)
            if (!topology_.is_live(bus))
                dead.push_back(project_.buses[bus].id);
        result_.metrics["dead_buses"] = static_cast<double>(dead.size());
        result_.metrics["dead_load_kw"] = result_.metrics["not_served_kwh"] / horizon_.hours();
        if (!dead.empty())
            result_.messages.insert(
                result_.messages.begin(),
                {Severity::warning,
                 fmt::format("{} {} {} cut off from every source, and {} kW of load{} is not served.",
                             dead.size() == 1 ? "Bus" : "Buses", listed(dead, 8),
                             dead.size() == 1 ? "is" : "are", rounded(result_.metrics["dead_load_kw"]),
                             horizon_.periods > 1 ? " on average" : ""),
                 {"buses", dead.front()}});
    }

    void warn_of_equipment() {
        auto const check = [&](ElementRef const& element, char const* quantity, double low, double high) {
            warn_outside(result_.messages, element, series(element, quantity), {low, high}, "supplies",
                         quantity[0] == 'p' ? " kW" : " kvar", horizon_);
        };
        warn_of_converters(project_, result_);
        for (auto const& unit : project_.compensators)
            check({"compensators", unit.id}, "q_kvar", unit.q_min_kvar, unit.q_max_kvar);
        for (auto const& grid : project_.grids)
            check({"grids", grid.id}, "p_kw", -grid.export_limit_kw.value_or(infinity),
                  grid.import_limit_kw.value_or(infinity));
        for (auto const& unit : project_.generators) {
            ElementRef const element{"generators", unit.id};
            check(element, "p_kw", 0, unit.p_max_kw);
            check(element, "q_kvar", std::min(0.0, lowest_kvar(unit)), std::max(0.0, highest_kvar(unit)));
            std::vector<double> on(horizon_.periods);
            for (int t = 0; t < horizon_.periods; ++t)
                on[t] = series(element, "p_kw")[t] != 0 || series(element, "q_kvar")[t] != 0 ? 1 : 0;
            result_.series.set({"generators", unit.id, "on"}, std::move(on), SeriesKind::flag);
        }
        for (auto const& unit : project_.renewables) {
            ElementRef const element{"renewables", unit.id};
            std::vector<double> beyond_kw = series(element, "p_kw");
            add_to(beyond_kw, series(element, "available_kw"), -1);
            warn_outside(result_.messages, element, beyond_kw, {-infinity, 0},
                         "must exceed what is available by", " kW", horizon_);
        }
        for (auto const& point : project_.soft_open_points) {
            ElementRef const element{"soft_open_points", point.id};
            std::vector<double> kva = series(element, "p_kw");
            for (int t = 0; t < horizon_.periods; ++t)
                kva[t] = std::hypot(kva[t], std::max(std::abs(series(element, "q_from_kvar")[t]),
                                                     std::abs(series(element, "q_to_kvar")[t])));
            warn_outside(result_.messages, element, kva, {0, point.rating_kva}, "carries", " kVA", horizon_);
        }
        for (auto const& unit : project_.batteries) {
            ElementRef const element{"batteries", unit.id};
            check(element, "p_kw", -unit.charge_kw, unit.discharge_kw);
            check(element, "q_kvar", -unit.inverter_kva.value_or(0), unit.inverter_kva.value_or(0));
            warn_outside(result_.messages, element, series(element, "soc"), {unit.soc_min, unit.soc_max},
                         "reaches a state of charge of", "", horizon_);
        }
    }

    StudyInput const& input_;
    Project const& project_;
    Result& result_;
    Horizon const& horizon_;
    Circuit circuit_;
    Topology topology_;
};

void solve(StudyInput const& input, Result& result) {
    result.horizon = horizon_of_loading(input.project, input.study);
    limits::require_memory(NetworkSolution::estimated_bytes(input.project, result.horizon.periods),
                           "The result of study " + in_quotes(input.study.id));
    auto const rated = with_rated_loads(input.project, input.study);
    PowerFlow{{rated ? *rated : input.project, input.study, input.control}, result}.run();
    if (result.has_plan())
        std::ranges::move(heavier_moment_warning(input.project, input.study, result.horizon),
                          std::back_inserter(result.messages));
}

Messages audit_loading(Project const& project, Study const& study, Result const& result) {
    auto const rated = with_rated_loads(project, study);
    return audit_power_flow(rated ? *rated : project, study, result);
}

} // namespace

StudyKind power_flow_kind() {
    Fields fields = list_of("studies").fields;
    for (auto& field : fields) {
        if (field.group == "Method")
            field.applies = [](Element const&) { return false; };
        if (field.group == "Time")
            field.applies = [is_start = field.key == "start_h"](Element const& settings) {
                auto const& study = static_cast<Study const&>(settings);
                return follows_own_time(study) || (is_start && loading_field().get(study) == Value{"rated"});
            };
    }
    fields.insert(std::ranges::find(fields, "Time", &Field::group), loading_field());
    fields.push_back(reactive_limits_field());
    return {
        "power_flow",      "Power flow",      "Voltages, flows and losses with every unit at its set point.",
        std::move(fields), validate,          solve,
        audit_loading,     present_power_flow};
}

} // namespace islet
