#include "audit/ledger.hpp"

#include "model/sampler.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace islet::audit {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double kvar_per_kw(double power_factor) {
    return std::tan(std::acos(power_factor));
}

class DeviceChecks {
public:
    DeviceChecks(Ledger& ledger, Study const& study)
        : ledger_{ledger}, sampler_{ledger.project, ledger.result.horizon}, dt_{ledger.step_h},
          has_reactive_{study.network != NetworkModel::copper_plate} {}

    double total_cost() {
        Project const& project = ledger_.project;
        // A kind of device that has no check here does not compile.
        for_each_device(project, [&]<class D>(D const& device) {
            current_ = ref_of(device);
            tripped_ = ledger_.result.series.find(device, "tripped");
            if constexpr (std::same_as<D, SoftOpenPoint>)
                check(device);
            else
                check(device, ledger_.power(current_));
        });
        if (ledger_.is_restoration) {
            pay_for_switching("lines", project.lines);
            pay_for_switching("transformers", project.transformers);
        }
        return cost_;
    }

private:
    void pay(int period, double cost) {
        Weights const weights = ledger_.outage.weights();
        cost_ += (ledger_.outage.covers(period) ? weights.outage : weights.normal) * cost;
    }

    template <class E>
    void pay_for_switching(char const* list, std::vector<E> const& branches) {
        for (auto const& branch : branches) {
            auto const* closed = ledger_.result.series.find({list, branch.id, "closed"});
            double left_at = branch.switch_state == Switch::open ? 0 : 1;
            for (int t = 0; closed && branch.switch_state != Switch::none && t < ledger_.periods; ++t)
                if (!ledger_.outage.has_failed(branch.id, t))
                    pay(t, ledger_.outage.switch_cost() *
                               std::abs((*closed)[t] - std::exchange(left_at, (*closed)[t])));
        }
    }

    bool works(int period) const {
        return ledger_.outage.works(current_.id, period) && (!tripped_ || (*tripped_)[period] == 0);
    }

    void need(bool holds, int period, char const* otherwise) {
        ledger_.need(holds, current_, period, otherwise);
    }

    void check(Grid const& grid, std::vector<Power> const& power) {
        auto const buy = sampler_.values(grid.buy_price), sell = sampler_.values(grid.sell_price);
        // Each month's peak, and its first period, in which the charge falls.
        std::map<std::pair<int, int>, std::pair<double, int>> peaks;
        for (int t = 0; t < ledger_.periods; ++t) {
            double const p = power[t].real();
            need(ledger_.within(p, -grid.export_limit_kw.value_or(unlimited),
                                grid.import_limit_kw.value_or(unlimited)),
                 t, "is past its limit");
            pay(t, dt_ * p * (p > 0 ? buy[t] : sell[t]));
            Moment const when = sampler_.horizon().moment(t);
            if (!works(t))
                continue;
            double& peak = peaks.try_emplace({when.year, when.month}, 0.0, t).first->second.first;
            peak = std::max(peak, p);
        }
        for (auto const& [month, peak] : peaks)
            pay(peak.second, grid.demand_charge * peak.first);
    }

    void check(Load const& load, std::vector<Power> const& served) {
        auto const scale = sampler_.values(load.profile);
        auto const* v_pu = has_reactive_ ? &ledger_.series({"buses", load.bus}, "v_pu") : nullptr;
        for (int t = 0; t < ledger_.periods; ++t) {
            Power const demand = Power{load.p_kw, load.q_kvar} * (works(t) ? scale[t] : 0);
            double const p = served[t].real();
            if (demand.real() > 0) {
                need(ledger_.within(p, load.interruption_cost ? 0 : demand.real(), demand.real()), t,
                     "is not served as it must be");
                need(ledger_.within(served[t].imag() - demand.imag() * p / demand.real(), 0, 0), t,
                     "changes its power factor");
                pay(t, dt_ * load.interruption_cost.value_or(0) * (demand.real() - p));
            } else if (!v_pu || (*v_pu)[t] > 0) {
                need(ledger_.within(std::abs(served[t] - demand), 0, 0), t, "differs from its demand");
            }
            pay(t, -dt_ * load.tariff * p);
        }
    }

    void check(DumpLoad const& unit, std::vector<Power> const& power) {
        for (int t = 0; t < ledger_.periods; ++t) {
            need(ledger_.within(power[t].real(), 0, unit.rating_kw) && power[t].imag() == 0, t,
                 "is past its rating");
            pay(t, dt_ * unit.energy_cost * power[t].real());
        }
    }

    void check(FlexibleLoad const& load, std::vector<Power> const& served) {
        auto const& demand_kw = ledger_.series(current_, "demand_kw");
        for (int t = 0; t < ledger_.periods; ++t) {
            double const p = served[t].real(), missed_kw = demand_kw[t] - p;
            need(ledger_.within(served[t].imag() - kvar_per_kw(load.power_factor) * p, 0, 0), t,
                 "changes its power factor");
            need(ledger_.within(missed_kw, 0, load.interruption_cost ? unlimited : 0), t,
                 "is not served as it must be");
            pay(t, dt_ * (load.interruption_cost.value_or(0) * missed_kw - load.tariff * p));
        }
        check_windows(ledger_, load);
    }

    void check(Renewable const& unit, std::vector<Power> const& power) {
        auto const available_kw = sampler_.available_kw(unit);
        for (int t = 0; t < ledger_.periods; ++t) {
            double const p = power[t].real();
            need(ledger_.within(p, 0, available_kw[t]), t, "produces more than is available");
            need(ledger_.within(std::abs(power[t].imag()), 0, kvar_per_kw(unit.power_factor) * p), t,
                 "is past its power factor");
            pay(t,
                dt_ * (unit.energy_cost * p + unit.curtailment_cost * ((works(t) ? available_kw[t] : 0) - p) +
                       unit.om_per_kw_h * unit.rating_kw));
        }
    }

    void check(Generator const& unit, std::vector<Power> const& power) {
        auto const& on = ledger_.series(current_, "on");
        double const reactive_kvar = has_reactive_ ? unit.p_max_kw * kvar_per_kw(unit.power_factor) : 0;
        double const ramp_kw = unit.ramp_kw_per_min.value_or(unlimited) * 60 * dt_;
        ProjectInfo const& prices = ledger_.project.info;
        double const emissions = prices.co2_price * unit.co2_kg_per_kwh +
                                 prices.nox_price * unit.nox_kg_per_kwh +
                                 prices.so2_price * unit.so2_kg_per_kwh;
        double hours_since_change = unlimited, burnt_l = 0;
        for (int t = 0; t < ledger_.periods; ++t) {
            bool const running = on[t] == 1;
            bool const ran = t > 0 ? on[t - 1] == 1 : unit.initially_on;
            double const p = power[t].real();
            need(running || on[t] == 0, t, "is neither on nor off");
            need(ledger_.within(p, on[t] * unit.p_min_kw, on[t] * unit.p_max_kw), t,
                 "is outside its output range");
            need(!has_reactive_ ||
                     ledger_.within(power[t].imag(), on[t] * unit.q_min_kvar.value_or(-reactive_kvar),
                                    on[t] * unit.q_max_kvar.value_or(reactive_kvar)),
                 t, "is outside its reactive range");
            need(!running || (works(t) && !ledger_.is_dead(unit.bus, t)), t,
                 "runs although it is dead or has failed");
            if ((t > 0 || unit.p_initial_kw) && works(t))
                need(ledger_.within(std::abs(p - (t > 0 ? power[t - 1].real() : *unit.p_initial_kw)), 0,
                                    running && ran ? ramp_kw : std::max(ramp_kw, unit.p_min_kw)),
                     t, "ramps too fast");
            if (running != ran) {
                need(!works(t) || hours_since_change >= (ran ? unit.min_up_h : unit.min_down_h) - slack_share,
                     t, "breaks its minimum run or rest");
                hours_since_change = 0;
                pay(t, running ? unit.start_cost : 0);
            }
            hours_since_change += dt_;
            if (running && unit.v_set_pu && has_reactive_)
                need(std::abs(ledger_.series({"buses", unit.bus}, "v_pu")[t] - *unit.v_set_pu) <=
                         slack_held_pu,
                     t, "does not hold its voltage");
            pay(t, dt_ * (unit.no_load_cost * on[t] +
                          (unit.energy_cost + unit.maintenance_cost + emissions) * p +
                          unit.quadratic_cost * p * p + unit.om_per_kw_h * unit.p_max_kw));
            if (ledger_.is_restoration && ledger_.outage.covers(t))
                burnt_l += dt_ * (unit.fuel_l_per_h * on[t] + unit.fuel_l_per_kwh * p);
        }
        need(ledger_.within(burnt_l, 0, unit.tank_l.value_or(unlimited)), -1,
             "burns more fuel than its tank holds");
    }

    void check(Compensator const& unit, std::vector<Power> const& power) {
        for (int t = 0; t < ledger_.periods; ++t)
            need(power[t].real() == 0 && ledger_.within(power[t].imag(), unit.q_min_kvar, unit.q_max_kvar), t,
                 "is outside its reactive range");
    }

    void check(Converter const& converter, std::vector<Power> const& drawn) {
        auto const& to_kw = ledger_.series(current_, "p_to_kw");
        for (int t = 0; t < ledger_.periods; ++t) {
            need(ledger_.within(std::max(0.0, drawn[t].real()), 0, converter.rating_kw) &&
                     ledger_.within(std::max(0.0, -to_kw[t]), 0, converter.two_way ? converter.rating_kw : 0),
                 t, "is past its rating");
            Power const at_ac_end{ledger_.bus(converter.from).dc ? to_kw[t] : drawn[t].real(),
                                  drawn[t].imag()};
            need(converter.inverter_kva ? ledger_.within_octagon(at_ac_end, *converter.inverter_kva)
                                        : ledger_.within(at_ac_end.imag(), 0, 0),
                 t, "is past its AC rating");
        }
    }

    void check(SoftOpenPoint const& point) {

        for (char const* end : {"q_from_kvar", "q_to_kvar"})
            for (int t = 0; t < ledger_.periods; ++t)
                need(ledger_.within_octagon(
                         {ledger_.series(current_, "p_kw")[t], ledger_.series(current_, end)[t]},
                         point.rating_kva),
                     t, "is past its rating");
    }

    void check(Battery const& battery, std::vector<Power> const& power) {
        check(static_cast<Storage const&>(battery), power);
        for (int t = 1; battery.ramp_kw_per_min && t < ledger_.periods; ++t)
            need(!works(t) || ledger_.within(std::abs(power[t].real() - power[t - 1].real()), 0,
                                             *battery.ramp_kw_per_min * 60 * dt_),
                 t, "ramps too fast");
    }

    void check(Truck const& truck, std::vector<Power> const& power) {
        check(static_cast<Storage const&>(truck), power);
        auto const driving = check_route(ledger_, truck);
        for (int t = 0; t < ledger_.periods; ++t)
            pay(t, driving[t] ? dt_ * truck.travel_cost_per_h : 0);
    }

    void check(Storage const& store, std::vector<Power> const& power) {
        auto const& soc = ledger_.series(current_, "soc");
        double const size = store.capacity_kwh;
        double energy_kwh = store.soc_initial * size;
        for (int t = 0; t < ledger_.periods; ++t) {
            double const given = std::max(power[t].real(), 0.0), taken = std::max(-power[t].real(), 0.0);
            energy_kwh += dt_ * (store.charge_efficiency * taken - given / store.discharge_efficiency);
            need(ledger_.within(power[t].real(), -store.charge_kw, store.discharge_kw), t,
                 "is past its power");
            need(store.inverter_kva ? ledger_.within_octagon(power[t], *store.inverter_kva)
                                    : ledger_.within(power[t].imag(), 0, 0),
                 t, "is past its inverter's rating");
            need(ledger_.within(energy_kwh - soc[t] * size, 0, 0), t,
                 "has a state of charge that does not follow from its power");
            need(ledger_.within(energy_kwh, store.soc_min * size, store.soc_max * size), t,
                 "is outside its state-of-charge band");
            pay(t,
                dt_ * (store.charge_cost * taken + store.discharge_cost * given + store.om_per_kwh_h * size));
        }
        need(!ledger_.binds_final_soc ||
                 ledger_.within(energy_kwh - store.soc_final.value_or(store.soc_initial) * size, 0, 0),
             -1, "misses its final state of charge");
    }

    Ledger& ledger_;
    Sampler sampler_;
    double dt_;
    bool has_reactive_;
    ElementRef current_;
    std::vector<double> const* tripped_ = nullptr;
    double cost_ = 0;
};

} // namespace

double lasting_kw(Ledger const& ledger, ElementRef const& element, Storage const& store, int t) {
    double const given_kw = std::max(0.0, ledger.series(element, "p_kw")[t]);
    double const stored_kwh = (ledger.series(element, "soc")[t] - store.soc_min) * store.capacity_kwh;
    return std::min(std::min(store.discharge_kw, store.inverter_kva.value_or(store.discharge_kw)) - given_kw,
                    store.discharge_efficiency * stored_kwh / ledger.step_h);
}

double check_devices(Ledger& ledger, Study const& study) {
    return DeviceChecks{ledger, study}.total_cost();
}

} // namespace islet::audit
