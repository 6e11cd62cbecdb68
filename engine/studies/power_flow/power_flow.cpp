#include "studies/power_flow/power_flow.hpp"

#include "audit/audit.hpp"
#include "devices/step.hpp"
#include "model/field_binding.hpp"
#include "model/limits.hpp"
#include "model/schema.hpp"
#include "model/text.hpp"
#include "studies/common/energy_totals.hpp"
#include "studies/common/network_report.hpp"
#include "studies/common/shared_bus.hpp"
#include "studies/power_flow/converter_flows.hpp"
#include "studies/power_flow/loading_case.hpp"

#include <fmt/format.h>
#include <ranges>

namespace islet {
namespace {

Field const& reactive_limits_field() {
    static Field const field =
        flag_setting("enforce_q_limits", "Enforce reactive limits",
                     "A voltage-holding generator at the end of its reactive range then lets the "
                     "voltage go. Otherwise it holds, with a warning.",
                     "Method", false);
    return field;
}

Problems validate(Project const& project, Study const& study) {
    Problems problems = grids_sharing_a_bus(project);
    if (study.network != NetworkModel::ac)
        problems.push_back(
            error_in(study, "network", "A power flow is always exact. Leave the network at ac."));
    return problems;
}

class PowerFlow {
public:
    PowerFlow(StudyInput const& input, Result& result)
        : input_{input}, project_{input.project}, result_{result}, horizon_{result.horizon},
          circuit_{project_}, topology_{normal_topology(project_, circuit_)} {}

    void run() {
        SetPoints flow{project_, result_,
                       [this](std::string const& bus) { return topology_.is_live(circuit_.bus(bus)); }};
        hold_all_set_points(flow);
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

        add_energy_metrics(project_, result_);
        result_.metrics["slack_p_kw"] = sum_of(total_of(result_, "grids", "p_kw")) / horizon_.periods;
        result_.metrics["slack_q_kvar"] = sum_of(total_of(result_, "grids", "q_kvar")) / horizon_.periods;
        report_dead_load();
        for_each_device(project_, [&](auto const& device) {
            if constexpr (requires { review(flow, device); })
                review(flow, device);
        });
    }

private:
    std::vector<double>& series(ElementRef const& element, char const* quantity) {
        return result_.series.at(element, quantity);
    }

    std::optional<Divergence> solve(Island const& island, BusDemand& demand, NetworkSolution& solution) {
        IslandProblem problem{island, demand, 0, std::vector<double>(horizon_.periods, island.source.v_pu)};
        problem.enforce_reactive_limits = std::get<bool>(reactive_limits_field().get(input_.study));
        std::vector<ElementRef> holders;
        for (auto const& unit : project_.generators) {
            int const bus = circuit_.bus(unit.bus);
            if (!unit.v_set_pu || !topology_.is_live(bus) ||
                &topology_.islands[topology_.island_of[bus]] != &island)
                continue;
            holders.push_back(ref_of(unit));
            problem.holders.push_back(
                {topology_.place_of[bus], *unit.v_set_pu, lowest_kvar(unit), highest_kvar(unit)});
            // A source with no voltage of its own follows a generator that holds the same point.
            if (island.top_of_point(topology_.place_of[bus]) == 0 && !island.source.is_grid())
                std::ranges::fill(problem.root_v_pu,
                                  *unit.v_set_pu / std::sqrt(island.w_scale()[topology_.place_of[bus]]));
        }
        IslandOutcome const outcome = solve_island(project_, circuit_, problem, solution, input_.control);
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
            lead_with(result_.messages,
                      {Severity::warning,
                       fmt::format("{} {} {} cut off from every source, and {} kW of load{} is not served.",
                                   dead.size() == 1 ? "Bus" : "Buses", listed(dead, 8),
                                   dead.size() == 1 ? "is" : "are", rounded(result_.metrics["dead_load_kw"]),
                                   horizon_.periods > 1 ? " on average" : ""),
                       {"buses", dead.front()}});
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
        append(result.messages, heavier_moment_warning(input.project, input.study, result.horizon));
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
    return {"power_flow",
            "Power flow",
            "Voltages, flows and losses with every unit at its set point.",
            std::move(fields),
            DeviceUse::of_ac_network().taking<Truck, Converter, FlexibleLoad, DumpLoad>(),
            validate,
            solve,
            audit_loading,
            present_power_flow};
}

} // namespace islet
