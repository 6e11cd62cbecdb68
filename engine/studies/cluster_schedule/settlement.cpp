#include "studies/cluster_schedule/settlement.hpp"

#include "model/sampler.hpp"
#include "model/text.hpp"

#include <numeric>

namespace islet {
namespace {

constexpr std::size_t most_coalitions_listed = 30;
constexpr double noticeable_gain = 0.005;

/// Power from one kind of supply, and what its fuel and upkeep cost for an hour.
struct Delivery {
    double kw = 0, cost_per_h = 0;
    double price() const { return kw > roundoff ? cost_per_h / kw : 0; }
};

} // namespace

Settlement::Settlement(Cluster const& cluster, Result const& plan)
    : cluster_{cluster}, own_costs_(cluster.size()) {
    Project const& project = cluster.project;
    Sampler const sampler{project, cluster.horizon};
    buy_price_ = sampler.values(project.grids.front().buy_price);
    sell_price_ = sampler.values(project.grids.front().sell_price);
    PerElement const import_kw = cluster.exchange(plan.series).kw;
    for (int t = 0; t < cluster.horizon.periods; ++t) {
        std::vector<std::array<Delivery, 3>> outputs(cluster.size());
        std::vector<double> batteries_kw(cluster.size());
        auto const add = [&](char const* list, auto const& units, Supply supply, auto const& price_of) {
            for (auto const& unit : units) {
                if (cluster.owner(unit) == Cluster::network)
                    continue;
                double const kw = plan.series.at({list, unit.id, "p_kw"})[t];
                Delivery& output = outputs[cluster.owner(unit)].at(static_cast<std::size_t>(supply));
                output.kw += std::max(0.0, kw);
                output.cost_per_h += std::max(0.0, kw) * price_of(unit, kw);
                batteries_kw[cluster.owner(unit)] += supply == Supply::battery ? kw : 0;
            }
        };
        add("generators", project.generators, Supply::turbine, [](Generator const& unit, double kw) {
            return unit.energy_cost + unit.maintenance_cost + unit.quadratic_cost * kw;
        });
        add("batteries", project.batteries, Supply::battery,
            [](Battery const& unit, double) { return unit.discharge_cost; });
        add("renewables", project.renewables, Supply::surplus,
            [](Renewable const& unit, double) { return unit.energy_cost; });
        auto& positions = positions_.emplace_back();
        for (int number = 0; number < cluster.size(); ++number) {
            positions.push_back(
                position_of(import_kw[number][t], outputs[number][0].kw, batteries_kw[number]));
            std::ranges::transform(outputs[number], positions.back().price.begin(), &Delivery::price);
        }
    }
    add_own_costs(plan);
}

void Settlement::add_own_costs(Result const& plan) {
    Project const& project = cluster_.project;
    double const step_h = cluster_.horizon.step_h();
    auto const add = [&](char const* list, auto const& units, auto const& cost_per_h) {
        for (auto const& unit : units)
            for (int t = 0; t < cluster_.horizon.periods && cluster_.owner(unit) != Cluster::network; ++t)
                own_costs_[cluster_.owner(unit)] +=
                    step_h * cost_per_h(
                                 unit,
                                 [&](char const* quantity, int earlier = 0) {
                                     return plan.series.at({list, unit.id, quantity})[t - earlier];
                                 },
                                 t);
    };
    add("generators", project.generators, [&](Generator const& unit, auto const& now, int t) {
        bool const starts = now("on") != 0 && !(t > 0 ? now("on", 1) != 0 : unit.initially_on);
        return (unit.energy_cost + unit.maintenance_cost + emission_cost(project.info, unit) +
                unit.quadratic_cost * now("p_kw")) *
                   now("p_kw") +
               unit.no_load_cost * now("on") + unit.om_per_kw_h * unit.p_max_kw +
               (starts ? unit.start_cost / step_h : 0);
    });
    add("batteries", project.batteries, [](Battery const& unit, auto const& now, int) {
        return now("p_kw") * (now("p_kw") > 0 ? unit.discharge_cost : -unit.charge_cost) +
               unit.om_per_kwh_h * unit.capacity_kwh;
    });
    add("renewables", project.renewables, [](Renewable const& unit, auto const& now, int) {
        return unit.energy_cost * now("p_kw") + unit.curtailment_cost * (now("available_kw") - now("p_kw")) +
               unit.om_per_kw_h * unit.rating_kw;
    });
    add("loads", project.loads, [](Load const& load, auto const& now, int) {
        return load.interruption_cost.value_or(0) * (now("demand_kw") - now("p_kw")) -
               load.tariff * now("p_kw");
    });
}

std::vector<Transfer> Settlement::transfers(std::vector<int> const& members, int period) const {
    auto positions = mapped<Position>(members, [&](int const number) { return positions_[period][number]; });
    return share(std::move(positions));
}

std::vector<double> Settlement::bills(std::vector<int> const& members) const {
    double const step_h = cluster_.horizon.step_h();
    std::vector<double> bills(members.size());
    std::ranges::transform(members, bills.begin(), [&](int number) { return own_costs_[number]; });
    for (int t = 0; t < cluster_.horizon.periods; ++t) {
        for (std::size_t member = 0; member < members.size(); ++member) {
            double const kw = positions_[t][members[member]].import_kw();
            bills[member] += step_h * kw * (kw > 0 ? buy_price_[t] : sell_price_[t]);
        }
        for (auto const& transfer : transfers(members, t)) {
            bills[transfer.to] += step_h * transfer.kw * (transfer.price - buy_price_[t]);
            bills[transfer.from] -= step_h * transfer.kw * (transfer.price - sell_price_[t]);
        }
    }
    return bills;
}

std::vector<double> Settlement::bills_unshared() const {
    std::vector<double> alone(cluster_.size());
    for (int number = 0; number < cluster_.size(); ++number)
        alone[number] = bills({number})[0];
    return alone;
}

Table Settlement::coalition_table(std::vector<double> const& in_cluster,
                                  std::vector<Coalition> const& leavers, Result& result) const {
    Table table = script_table("coalitions", "Coalitions",
                               {{"Members", "", 0, "members"},
                                {"In the cluster", result.currency, 2, "in_cluster"},
                                {"By themselves", result.currency, 2, "by_themselves"},
                                {"Gain by leaving", result.currency, 2, "gain"}});
    for (auto const& [members, leaving, was_tried] : leavers) {
        if (!leaving)
            continue;
        std::vector<std::string> names;
        double staying = 0;
        for (int const number : members) {
            names.push_back(cluster_.project.microgrids[number].id);
            staying += in_cluster[number];
        }
        table.rows.push_back({listed(names), staying, *leaving, staying - *leaving});
    }
    auto const gain_of = [](std::vector<Cell> const& row) { return std::get<double>(row[3]); };
    std::ranges::stable_sort(table.rows, std::greater{}, gain_of);
    auto const gainers =
        std::ranges::count_if(table.rows, [&](auto const& row) { return gain_of(row) > noticeable_gain; });
    result.metrics.insert(
        {{"coalitions_tried", static_cast<double>(std::ranges::count(leavers, true, &Coalition::was_tried))},
         {"coalitions_gaining", static_cast<double>(gainers)}});
    if (gainers > 0)
        add_warning(
            result.messages,
            "Of {}, {} would gain by leaving; most of all {}, by {}. The cluster runs their units for "
            "the network's sake, and pays a lender only its fuel and upkeep.",
            counted(table.rows.size(), "coalition", "coalitions"), gainers,
            std::get<std::string>(table.rows[0][0]), result.money(gain_of(table.rows[0])));
    table.rows.resize(std::min(table.rows.size(), most_coalitions_listed));
    return table;
}

void Settlement::store(bool shares, std::vector<Coalition> const& leavers, Result& result) const {
    constexpr std::array supplies{"Turbines", "Batteries", "Surplus"};
    constexpr std::array uses{"Load", "Storage"};
    auto const& microgrids = cluster_.project.microgrids;
    int const periods = cluster_.horizon.periods;
    std::vector<int> all(microgrids.size());
    std::iota(all.begin(), all.end(), 0);
    PerElement import_kw(all.size(), std::vector<double>(periods)), shared_kw = import_kw,
                                                                    payments = import_kw;
    Table moved = script_table("transfers", "Who supplied whom",
                               {{"Time", "", 0, "time"},
                                {"From", "", 0, "from"},
                                {"Out of", "", 0, "supply"},
                                {"To", "", 0, "to"},
                                {"For", "", 0, "use"},
                                {"Power", "kW", 1, "kw"},
                                {"Price", unit_text("¤/kWh", result.currency), 3, "price"}});
    result.metrics["shared_kwh"] = 0;
    for (int t = 0; t < periods; ++t) {
        for (int const number : all)
            import_kw[number][t] = positions_[t][number].import_kw();
        for (auto const& [from, to, supply, use, kw, price] :
             shares ? transfers(all, t) : std::vector<Transfer>{}) {
            double const kwh = cluster_.horizon.step_h() * kw;
            shared_kw[to][t] += kw;
            shared_kw[from][t] -= kw;
            payments[to][t] += kwh * price;
            payments[from][t] -= kwh * price;
            result.metrics["shared_kwh"] += kwh;
            moved.rows.push_back({cluster_.horizon.label(t), microgrids[from].id,
                                  supplies.at(static_cast<std::size_t>(supply)), microgrids[to].id,
                                  uses.at(static_cast<std::size_t>(use)), kw, price});
        }
    }

    auto const together = shares ? bills(all) : bills_unshared();
    Table owed = script_table("bills", "Bills",
                              {{"Microgrid", "", 0, "microgrid"},
                               {"Own costs", result.currency, 2, "own_costs"},
                               {"Paid to neighbours", result.currency, 2, "payments"},
                               {"Bill", result.currency, 2, "bill"},
                               {"Bill alone", result.currency, 2, "bill_alone"}});
    for (int const number : all) {
        owed.rows.push_back({microgrids[number].id, own_costs_[number], sum_of(payments[number]),
                             together[number], leavers[number].cost ? Cell{*leavers[number].cost} : Cell{}});
        result.series.set(microgrids[number], "import_kw", std::move(import_kw[number]));
        result.series.set(microgrids[number], "from_neighbours_kw", std::move(shared_kw[number]));
        result.series.set(microgrids[number], "payment", std::move(payments[number]));
    }
    result.page.tables.push_back(std::move(owed));
    if (shares && all.size() > 1)
        result.page.tables.insert(result.page.tables.end(),
                                  {coalition_table(together, leavers, result), std::move(moved)});
}

} // namespace islet
