#include "studies/restoration/dispatch.hpp"

#include "formulation/devices.hpp"
#include "network/disjoint_sets.hpp"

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
                formulate_devices(operation);
                if (!choices.running.empty())
                    fix_commitment(operation, choices, may_start_more);
            },
            options};
}

Choices no_switching(StudyInput const& input) {
    Circuit const circuit{input.project};
    Outage const outage{input.project, input.study};
    Choices choices;
    for (int t = 0; t < Horizon::of(input.project.info, input.study).periods; ++t) {
        if (t > 0 && outage.stage_of(t) == outage.stage_of(t - 1)) {
            choices.topologies.push_back(choices.topologies.back());
            continue;
        }
        std::vector<bool> closed;
        DisjointSets joined{circuit.bus_count()};
        for (auto const& branch : circuit.branches())
            closed.push_back(outage.given_state(branch.element.id, branch.switch_state, t)
                                 .value_or(branch.switch_state != Switch::open) &&
                             joined.join(branch.from, branch.to));
        auto sources = voltage_sources(input.project, circuit);
        std::erase_if(sources, [&](Source const& source) { return !outage.works(source.element.id, t); });
        choices.topologies.push_back(std::make_shared<Topology const>(
            energise(input.project, circuit, closed, sources,
                     [&](SoftOpenPoint const& point, int) { return outage.works(point.id, t); })));
    }
    return choices;
}

} // namespace islet
