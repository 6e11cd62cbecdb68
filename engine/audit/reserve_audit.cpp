#include "audit/reserve_audit.hpp"

#include "audit/ledger.hpp"

#include <cmath>

namespace islet {
namespace {

using audit::as_reported;
using audit::lasting_kw;
using audit::Ledger;

/// The reserve in one direction, checked and summed unit by unit.
class ReserveChecks {
public:
    ReserveChecks(Ledger& ledger, char const* quantity)
        : ledger_{ledger}, quantity_{quantity}, total_kw_(ledger.periods) {}

    template <class Most>
    void check(ElementRef const& element, double price, Most most_kw) {
        auto const& held_kw = ledger_.series(element, quantity_);
        for (int t = 0; t < ledger_.periods; ++t) {
            ledger_.need(ledger_.within(held_kw[t], 0, std::max(0.0, most_kw(t))), element, t,
                         "holds reserve that it cannot deliver");
            total_kw_[t] += held_kw[t];
            cost_ += ledger_.step_h * price * held_kw[t];
        }
    }

    double total_kw(int period) const { return total_kw_[period]; }
    double cost() const { return cost_; }

private:
    Ledger& ledger_;
    char const* quantity_;
    std::vector<double> total_kw_;
    double cost_ = 0;
};

double soc_miss_kwh(Ledger const& ledger) {
    double missed_kwh = 0;
    auto const add = [&](char const* list, auto const& stores) {
        for (auto const& store : stores)
            missed_kwh += store.capacity_kwh * std::abs(ledger.series({list, store.id}, "soc").back() -
                                                        store.soc_final.value_or(store.soc_initial));
    };
    add("batteries", ledger.project.batteries);
    add("trucks", ledger.project.trucks);
    return missed_kwh;
}

/// What real time may do that a plan may not. Each is reported, and warned of, by the study.
Project with_real_time_rules(Project project, Result const& result, DispatchPrices const& prices) {
    for (auto& load : project.loads)
        load.interruption_cost = load.interruption_cost.value_or(prices.firm_load_per_kwh);
    for (auto& unit : project.generators) {
        unit.v_set_pu.reset();
        if (std::ranges::max(result.series.at(unit, "tripped")) > 0)
            unit.min_up_h = unit.min_down_h = 0;
    }
    auto const widen = [](Storage& store) {
        store.soc_min = std::min(store.soc_min, store.soc_initial);
        store.soc_max = std::max(store.soc_max, store.soc_initial);
    };
    std::ranges::for_each(project.batteries, widen);
    std::ranges::for_each(project.trucks, widen);
    for (auto& grid : project.grids) {
        auto const [below, above] = std::ranges::minmax(result.series.at(grid, "overrun_kw"));
        if (grid.import_limit_kw)
            *grid.import_limit_kw += std::max(0.0, above);
        if (grid.export_limit_kw)
            *grid.export_limit_kw += std::max(0.0, -below);
    }
    return project;
}

/// In real time a unit's reserve includes what has been called, so only its whole range bounds it.
double check_held_reserve(Ledger& ledger, char const* quantity, char const* total) {
    ReserveChecks reserve{ledger, quantity};
    for (auto const& unit : ledger.project.generators)
        reserve.check(ref_of(unit), unit.reserve_cost,
                      [&](int t) { return (unit.p_max_kw - unit.p_min_kw) * ledger.series(unit, "on")[t]; });
    for (auto const& unit : ledger.project.batteries)
        reserve.check(ref_of(unit), unit.reserve_cost, [&](int t) {
            return (unit.charge_kw + unit.discharge_kw) *
                   (1 - ledger.value_or_zero(ref_of(unit), "tripped", t));
        });
    for (int t = 0; t < ledger.periods; ++t)
        ledger.need(ledger.within(reserve.total_kw(t) - ledger.series({"system", total}, "held_kw")[t], 0, 0),
                    {}, t, "reports reserve that no unit holds");
    return reserve.cost();
}

double squared_deviation_kw2_h(Ledger const& ledger) {
    double sum = 0;
    auto const add = [&](char const* list, auto const& units) {
        for (auto const& unit : units) {
            ElementRef const element{list, unit.id};
            auto const &p_kw = ledger.series(element, "p_kw"), &plan_kw = ledger.series(element, "plan_kw");
            for (int t = 0; t < ledger.periods; ++t)
                if (ledger.value_or_zero(element, "tripped", t) == 0)
                    sum += ledger.step_h * std::pow(p_kw[t] - plan_kw[t], 2);
        }
    };
    add("generators", ledger.project.generators);
    add("batteries", ledger.project.batteries);
    add("grids", ledger.project.grids);
    return sum;
}

} // namespace

Messages audit_chance_schedule(Project const& project, Study const& study, Result const& result) {
    Project const reported = as_reported(project, result);
    Ledger ledger{reported, study, result};
    ReserveChecks reserve{ledger, "reserve_kw"};
    for (auto const& unit : project.generators) {
        ElementRef const element = ref_of(unit);
        reserve.check(element, unit.reserve_cost, [&](int t) {
            return unit.p_max_kw * ledger.series(element, "on")[t] - ledger.series(element, "p_kw")[t];
        });
    }
    for (auto const& unit : project.batteries)
        reserve.check(ref_of(unit), unit.reserve_cost, [&](int t) {
            return ledger.is_dead(unit.bus, t) ? 0 : lasting_kw(ledger, ref_of(unit), unit, t);
        });
    for (auto const& truck : project.trucks) {
        auto const buses = ledger.buses_of(truck);
        reserve.check(ref_of(truck), 0, [&](int t) {
            return buses[t].empty() || ledger.is_dead(buses[t], t)
                       ? 0
                       : lasting_kw(ledger, ref_of(truck), truck, t);
        });
    }
    for (int t = 0; t < ledger.periods; ++t)
        ledger.need(reserve.total_kw(t) >=
                        ledger.series({"system", "reserve"}, "required_kw")[t] - ledger.slack_kw,
                    {}, t, "holds too little reserve");
    audit::check_plan(ledger, study, reserve.cost());
    return std::move(ledger.faults);
}

Messages audit_day_ahead(Project const& project, Study const& study, Result const& plan,
                         DispatchPrices const& prices) {
    Project const reported = as_reported(project, plan);
    Ledger ledger{reported, study, plan};
    ledger.binds_final_soc = false;
    double sag_pu_h = 0;
    for (int t = 0; t < ledger.periods && study.network != NetworkModel::copper_plate; ++t) {
        double lowest_pu = 1;
        for (auto const& bus : project.buses)
            if (!ledger.is_dead(bus.id, t))
                lowest_pu = std::min(lowest_pu, ledger.series(bus, "v_pu")[t]);
        sag_pu_h += ledger.step_h * (1 - lowest_pu);
    }
    audit::check_plan(ledger, study,
                      prices.sag_per_pu_h * sag_pu_h + prices.soc_miss_per_kwh * soc_miss_kwh(ledger));
    return std::move(ledger.faults);
}

Messages audit_real_time(Project const& project, Study const& study, Result const& result,
                         DispatchPrices const& prices) {
    Project const reported = with_real_time_rules(as_reported(project, result), result, prices);
    Ledger ledger{reported, study, result};
    ledger.binds_final_soc = false;
    double cost = audit::check_devices(ledger, study);
    audit::check_physics(ledger, study.network);
    cost += check_held_reserve(ledger, "reserve_kw", "reserve") +
            check_held_reserve(ledger, "reserve_down_kw", "reserve_down");
    cost += prices.deviation_per_kw2_h * squared_deviation_kw2_h(ledger) +
            prices.soc_miss_per_kwh * soc_miss_kwh(ledger);
    // The voltages of the day-ahead plan are priced, and were checked with it.
    if (auto const sag = result.costs.find("voltage_deviation"); sag != result.costs.end())
        cost += sag->second;
    audit::check_cost(ledger, cost);
    return std::move(ledger.faults);
}

} // namespace islet
