#include "devices/operation.hpp"

#include "network/network_solution.hpp"

namespace islet {

Operation::Operation(Project const& operated, Study const& study, Purpose asked, RunControl const& watcher)
    : project{operated}, network{study.network}, purpose{asked}, control{watcher}, circuit{operated},
      sampler{operated, Horizon::of(operated.info, study)}, periods{sampler.horizon().periods},
      step_h{sampler.horizon().step_h()}, outage{operated, study}, forming_units(periods),
      injections_(operated.buses.size()) {}

void Operation::connect(ElementRef const& element, int bus, std::vector<Expr> p_kw, std::vector<Expr> q_kvar,
                        double sign) {
    for (int t = 0; t < periods; ++t) {
        injection(bus, t).p_kw.add(p_kw[t], sign);
        injection(bus, t).q_kvar.add(q_kvar[t], sign);
    }
    outputs.push_back({key_of(element, "p_kw"), std::move(p_kw)});
    outputs.push_back({key_of(element, "q_kvar"), std::move(q_kvar)});
}

Var Operation::gated(Scope const& scope, char const* meaning, int period, double most, Expr const& gate) {
    Var const variable = scope.variable(meaning, period, {0, gate.is_zero() ? 0 : most});
    if (!gate.is_constant() && most > 0)
        scope.require(meaning, period, variable <= most * gate);
    return variable;
}

Expr Operation::slack(Scope const& scope, char const* meaning, int period, double price, double most) {
    if (purpose == Purpose::plan)
        return {};
    Var const amount = scope.variable(meaning, period, {0, most});
    slack_cost_ += price * amount;
    return amount;
}

void Operation::steer(Scope const& scope, char const* meaning, int period, Expr const& expression,
                      double price) {
    Var const above = scope.variable("above_target", period, {}),
              below = scope.variable("below_target", period, {});
    scope.require(meaning, period, expression == above - below);
    pay(steering, period, price * (above + below));
}

std::vector<Refiner*> Operation::refiners() const {
    return mapped<Refiner*>(refiners_, [&](auto const& refiner) { return refiner.get(); });
}

void Operation::pay(std::string const& heading, int period, Expr const& cost) {
    if (!cost.is_zero())
        (outage.covers(period) ? outage_costs_ : normal_costs_)[heading] += cost;
}

void Operation::pay_hourly(std::string const& heading, double cost_per_h) {
    for (int t = 0; t < periods; ++t)
        pay(heading, t, step_h * cost_per_h);
}

std::map<std::string, Expr> Operation::costs(Weights weights) const {
    std::map<std::string, Expr> weighted;
    for (auto const& [heading, cost] : normal_costs_)
        weighted[heading].add(cost, weights.normal);
    for (auto const& [heading, cost] : outage_costs_)
        weighted[heading].add(cost, weights.outage);
    return weighted;
}

void Operation::finish(Weights weights) {
    model.clear_costs();
    for (auto const& [heading, cost] : purpose != Purpose::diagnosis
                                           ? costs(weights)
                                           : std::map<std::string, Expr>{{"shortfalls", slack_cost_}})
        model.add_cost(heading, cost);
}

void limit_apparent_power(Scope const& scope, int period, Injection const& power, double rating_kva,
                          Expr const& gate) {
    double const most = octagon_share * rating_kva;
    for (std::size_t side = 0; side < octagon_normals.size() / 2; ++side) {
        Expr const along =
            octagon_normals[side].real() * power.p_kw + octagon_normals[side].imag() * power.q_kvar;
        Bounds const range = scope.model().range_of(along);
        if (!gate.is_constant()) {
            scope.require("rating", period, along <= most * gate);
            scope.require("reverse_rating", period, along >= -most * gate);
        } else if (std::max(range.upper, -range.lower) > most * gate.constant) {
            scope.require("rating", period, between(-most * gate.constant, along, most * gate.constant));
        }
    }
}

double Operation::estimated_bytes(Project const& project, int periods) {
    constexpr double bytes_a_column = 1500, bytes_a_fixed_term = 150;
    auto const sheddable = std::ranges::count_if(
        project.loads, [](Load const& load) { return load.interruption_cost.has_value(); });
    auto const stations = static_cast<std::size_t>(
        std::ranges::count_if(project.road_nodes, [](RoadNode const& node) { return node.bus.has_value(); }));
    std::size_t columns = 4 + 2 * static_cast<std::size_t>(sheddable) +
                          project.trucks.size() * (stations + 1) * (2 * stations + 8);
    for_each_device(project, [&](auto const& device) { columns += device.model_columns; });
    std::size_t const fixed_terms = project.buses.size() + project.loads.size();
    return periods * (bytes_a_column * static_cast<double>(columns) +
                      bytes_a_fixed_term * static_cast<double>(fixed_terms)) +
           NetworkSolution::estimated_bytes(project, periods);
}

} // namespace islet
