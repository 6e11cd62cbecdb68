#include "studies/restoration/choices.hpp"

#include "model/text.hpp"
#include "network/disjoint_sets.hpp"
#include "studies/common/shortfall_report.hpp"
#include "studies/restoration/choice_model.hpp"
#include "studies/restoration/restoration.hpp"
#include "studies/restoration/restore.hpp"

#include <fmt/format.h>

namespace islet {
namespace {

/// Buses that no switching could join to anything able to form an island, when the outage begins.
std::vector<bool> beyond_reach(Operation const& operation) {
    int const period = std::min(operation.outage.first_period(), operation.periods - 1);
    Circuit const& circuit = operation.circuit;
    int const any_source = circuit.bus_count();
    DisjointSets joined{any_source + 1};
    for (auto const& branch : circuit.branches())
        if (operation.outage.given_state(branch.element.id, branch.switch_state, period).value_or(true))
            joined.join(branch.from, branch.to);
    for (auto const& point : operation.project.soft_open_points)
        if (operation.outage.works(point.id, period))
            joined.join(circuit.bus(point.from), circuit.bus(point.to));
    for (auto const& grid : operation.project.grids)
        if (operation.outage.works(grid.id, period))
            joined.join(any_source, circuit.bus(grid.bus));
    // PV is a source too, though it may be dark at first.
    for (auto const& forming_units : std::span{operation.forming_units}.subspan(period))
        for (auto const& forming_unit : forming_units)
            if (operation.outage.works(forming_unit.element.id, period) &&
                !find_by_id(operation.project.trucks, forming_unit.element.id))
                joined.join(any_source, forming_unit.bus);
    for (auto const& forming_unit : operation.forming_units[period])
        joined.join(any_source, forming_unit.bus);
    std::vector<bool> unreachable(any_source);
    for (int bus = 0; bus < any_source; ++bus)
        unreachable[bus] = joined.find(bus) != joined.find(any_source);
    return unreachable;
}

/// Of an ordinary and a critical load: no less than any load has already, and several times the price of
/// energy.
std::pair<double, double> usual_interruption_costs(Project const& project) {
    double dearest = 0;
    for (auto const& grid : project.grids)
        if (auto const* prices = find_by_id(project.profiles, grid.buy_price.profile);
            prices && !prices->values.empty())
            dearest = std::max(dearest, sum_of(prices->values) / static_cast<double>(prices->values.size()));
        else
            dearest = std::max(dearest, grid.buy_price.constant);
    for (auto const& unit : project.generators)
        dearest = std::max(dearest, unit.energy_cost + unit.fuel_price * unit.fuel_l_per_kwh);
    double ordinary = 2 * std::pow(10.0, std::max(0.0, std::ceil(std::log10(std::max(dearest, 0.1) / 0.5)))),
           critical = 0;
    for (auto const& load : project.loads) {
        double& highest = load.critical ? critical : ordinary;
        highest = std::max(highest, load.interruption_cost.value_or(0));
    }
    return {ordinary, std::max(critical, 5 * ordinary)};
}

} // namespace

Messages diagnose_restoration(StudyInput const& input, Choices const& likeliest) {
    Messages messages;
    if (input.study.network != NetworkModel::copper_plate && fits_whole_model(input.project, input.study)) {
        ChoiceModel diagnosis{input, {.purpose = Purpose::diagnosis}};
        Operation& operation = diagnosis.operation();
        auto const unreachable = beyond_reach(operation);
        for (auto& shortfall : operation.shortfalls)
            if (auto const* load = find_by_id(input.project.loads, shortfall.element.id);
                load && unreachable[operation.circuit.bus(load->bus)])
                shortfall.what = fmt::format("Load {} at bus {} may not be shed, but no source can reach it "
                                             "when the outage begins. It goes short",
                                             in_quotes(load->id), in_quotes(load->bus));
        if (auto const plan = diagnosis.choose(diagnosis_options(input.study)).plan)
            messages = explain_shortfalls(operation, plan->values);
    }
    if (messages.empty())
        messages = diagnose(dispatch_problem(input, likeliest, true));
    if (Fix fix = price_firm_loads(input.project); !messages.empty() && !fix.values.empty())
        lead_with(
            messages,
            {Severity::error,
             fmt::format("{} no interruption cost, so a plan would have to serve {} in full. With one, the "
                         "study restores what it can.",
                         counted(fix.values.size(), "load has", "loads have"),
                         fix.values.size() == 1 ? "it" : "them all"),
             {},
             -1,
             std::move(fix)});
    return messages;
}

void suggest_restoration_costs(Project const& project, Study& study) {
    constexpr double kwh_worth_an_operation = 5;
    auto const [ordinary, critical] = usual_interruption_costs(project);
    outage_fields().switch_cost.set(study, kwh_worth_an_operation * ordinary);
    outage_fields().interruption_cost.set(study, ordinary);
    outage_fields().critical_interruption_cost.set(study, critical);
}

Fix price_firm_loads(Project const& project) {
    auto const [ordinary, critical] = usual_interruption_costs(project);
    Fix fix{fmt::format("Set {:g} per kWh, or {:g} if critical", ordinary, critical), "interruption_cost"};
    for (auto const& load : project.loads)
        if (!load.interruption_cost && load.p_kw > 0)
            fix.values.emplace_back(ElementRef{"loads", load.id}, load.critical ? critical : ordinary);
    for (auto const& load : project.flexible_loads)
        if (!load.interruption_cost && load.energy_kwh > 0)
            fix.values.emplace_back(ref_of(load), ordinary);
    return fix;
}

} // namespace islet
