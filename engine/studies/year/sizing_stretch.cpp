#include "studies/year/sizing_stretch.hpp"

#include "formulation/devices.hpp"
#include "studies/common/grid_forming.hpp"
#include "studies/common/shortfall_report.hpp"

namespace islet {
namespace {

/// Against missing power: a requirement gives way before the load does.
constexpr double overdraft_price = 0.1;

} // namespace

SizingStretch::SizingStretch(YearTerms const& terms, PooledProject const& relaxed, Stretch part,
                             StretchLinks const& links, bool is_outage, double penalty,
                             RunControl const& control)
    : stretch{part}, study_{study_of(terms.spec.study, part)},
      problem_{{relaxed.rest, study_, control},
               normal_topologies(relaxed.rest, study_),
               [&](Operation& operation) { formulate(operation, terms, relaxed.loads, links, is_outage); }},
      formulated_{problem_, Purpose::relaxation} {
    problem_.formulate = {};
    Operation& operation = formulated_.operation;
    if (is_outage)
        operation.model.clear_costs();

    subproblem_->finish(operation.refiners(), operation.slack_cost(), penalty);
    if (formulated_.network)
        subproblem_->overlooked_saving = [this](Solution const& solution,
                                                std::span<double const> reduced_costs, double cost_weight) {
            return pools_->overlooked_saving(*formulated_.network, solution, reduced_costs, cost_weight);
        };
}

Var SizingStretch::link(Operation& operation, Var master, char const* meaning) {
    return subproblem_->link(master, operation.scope({}).name(meaning, 0));
}

void SizingStretch::formulate(Operation& operation, YearTerms const& terms, std::vector<Load> const& loads,
                              StretchLinks const& links, bool is_outage) {
    subproblem_ = std::make_unique<Subproblem>(operation.model);
    operation.binds_final_soc = false;
    operation.limits_fuel = is_outage;
    operation.sizes = links.sizes;
    for (auto const& battery : operation.project.batteries) {
        auto const sized = links.sizes.find(battery.id);
        Expr const capacity_kwh = sized == links.sizes.end()
                                      ? Expr{battery.capacity_kwh}
                                      : link(operation, sized->second.kwh.master, "capacity_kwh");
        floors_kwh_[battery.id] = battery.soc_min * capacity_kwh;
        operation.initial_energy_kwh[battery.id] =
            floors_kwh_[battery.id] +
            link(operation, links.stored_before.at(battery.id), "stored_before_kwh");
    }
    for (auto const& load : operation.project.flexible_loads) {
        auto const linked = [&](std::map<std::string, Var> const& backlogs, char const* meaning) {
            return backlogs.contains(load.id) ? Expr{link(operation, backlogs.at(load.id), meaning)} : Expr{};
        };
        operation.backlogs_kwh[load.id] = {linked(links.backlog_before, "backlog_before_kwh"),
                                           linked(links.backlog_after, "backlog_after_kwh")};
    }
    LoadPools const& pools = pools_.emplace(operation, *problem_.topologies.front(), loads,
                                            link(operation, links.margin, "margin"), load_margins.back());
    formulate_devices(operation);
    if (is_outage)
        return;
    if (!terms.forming_generators.empty())
        keep_islands_formed(operation, terms.spec.study);
    tie_batteries(operation, links);
    for (auto const& [grid, paid] : links.paid_peaks)
        discount_peak(operation, *find_by_id(operation.project.grids, grid),
                      link(operation, paid, "paid_peak_kw"));
    for (auto const& [netting, allotted] : links.nets)
        terms.pay_for_net(operation, stretch, terms.nettings[netting],
                          link(operation, allotted, "allotted_net_kwh"));
    for (auto const& [budget, allotted] : links.budgets) {
        Expr beyond_kwh = -Expr{link(operation, allotted, "budget_kwh")};
        for (auto const& kwh : uses_kwh[budget] = terms.use_of(operation, pools, budget))
            beyond_kwh += kwh;
        overdrafts_kwh[budget] = operation.slack(operation.scope({}), "overdraft_kwh", 0, overdraft_price);
        operation.scope({}).require("requirement", 0, beyond_kwh <= overdrafts_kwh[budget]);
    }
}

void SizingStretch::tie_batteries(Operation& operation, StretchLinks const& links) {
    Scope const scope = operation.scope({});
    int const last = operation.periods - 1;
    for (auto const& [id, after] : links.stored_after) {
        // Dearer than missing power, which says more about what is wrong.
        Expr const under = operation.slack(scope, "ends_under_kwh", last, 2),
                   over = operation.slack(scope, "ends_over_kwh", last, 2);
        scope.require("handover", last,
                      operation.stores.at(id).back().energy_kwh + under - over ==
                          floors_kwh_.at(id) + link(operation, after, "stored_after_kwh"));
    }
}

Messages SizingStretch::shortfalls() const {
    Messages messages = explain_shortfalls(operation(), subproblem_->kept());
    if (formulated_.network)
        append(messages, formulated_.network->broken_limits(subproblem_->kept()));
    for (auto& message : messages)
        message.period += message.period >= 0 ? stretch.first : 0;
    return messages;
}

} // namespace islet
