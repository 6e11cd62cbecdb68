#include "studies/restoration/choices.hpp"

#include "formulation/devices.hpp"

namespace islet {
namespace {

void fix_commitment(Operation& operation, Choices const& choices, bool may_start_more) {
    for (auto const& output : operation.outputs) {
        for (int t = 0; output.key.quantity == "on" && t < operation.periods; ++t) {
            if (output.values[t].is_constant())
                continue;
            Bounds& bounds = operation.model.columns[output.values[t].terms.front().column].bounds;
            bounds.lower = std::min(bounds.upper, choices.running.at(output.key.element)[t]);
            bounds.upper = may_start_more ? bounds.upper : bounds.lower;
        }
    }
}

/// An island is live only while something forms it, and a generator does that only while it runs.
void keep_sources_running(Operation& operation, TopologySchedule const& topologies) {
    for (int t = 0; t < operation.periods; ++t) {
        Topology const& topology = *topologies[t];
        std::map<int, Expr> running;
        for (auto const& forming_unit : operation.forming_units[t])
            if (topology.is_live(forming_unit.bus))
                running[topology.island_of[forming_unit.bus]] += forming_unit.running;
        for (auto const& [island, count] : running)
            if (topology.islands[island].source.element.list == "generators" && count.constant < 1)
                operation.scope({}).require("formed", t, count >= 1);
    }
}

void pay_for_switching(Operation& operation, Choices const& choices) {
    Outage const& outage = operation.outage;
    auto const counts = operations_by_stage(operation.circuit, outage, arrangement_of(choices, outage));
    for (std::size_t stage = 0; stage < counts.size(); ++stage)
        operation.pay("switching", outage.stage_starts()[stage], outage.switch_cost() * counts[stage]);
}

} // namespace

OperatingProblem dispatch_problem(StudyInput const& input, Choices const& choices, bool may_start_more) {
    SearchOptions options = search_options(input.study);
    options.stage = "Dispatching";
    options.dives = choices.routes.empty();
    options.gap /= 4;
    return {input, choices.topologies,
            [&choices, may_start_more](Operation& operation) {
                operation.binds_final_soc = false;
                operation.given_routes = choices.routes;
                operation.limits_fuel = true;
                operation.blames_firm_loads = operation.has_reactive_power();
                formulate_devices(operation);
                pay_for_switching(operation, choices);
                if (operation.has_reactive_power() && operation.purpose == Purpose::plan)
                    keep_sources_running(operation, choices.topologies);
                if (!choices.running.empty())
                    fix_commitment(operation, choices, may_start_more);
            },
            options};
}

Choices no_switching(StudyInput const& input) {
    Circuit const circuit{input.project};
    Outage const outage{input.project, input.study};
    Arrangement const isolated = isolation(input.project, input.study);
    Choices choices;
    for (int t = 0; t < Horizon::of(input.project.info, input.study).periods; ++t) {
        if (t > 0 && outage.stage_of(t) == outage.stage_of(t - 1)) {
            choices.topologies.push_back(choices.topologies.back());
            continue;
        }
        auto sources = voltage_sources(input.project, circuit);
        std::erase_if(sources, [&](Source const& source) { return !outage.works(source.element.id, t); });
        choices.topologies.push_back(std::make_shared<Topology const>(
            energise(input.project, circuit, isolated.closed[outage.stage_of(t)], sources,
                     [&](SoftOpenPoint const& point, int) { return outage.works(point.id, t); })));
    }
    return choices;
}

} // namespace islet
