#pragma once

#include "model/ratings.hpp"

namespace islet {

struct Generator : Equipment {
    static constexpr ListName list{"generators", "generator", "Generators", Placement::attached};
    static constexpr int model_columns = 8;
    static Fields fields();
    double p_min_kw = 0;
    double p_max_kw = 0;
    double no_load_cost = 0;
    double energy_cost = 0;
    double quadratic_cost = 0;
    double start_cost = 0;
    double reserve_cost = 0;
    std::optional<double> ramp_kw_per_min;
    double min_up_h = 0;
    double min_down_h = 0;
    bool initially_on = false;
    std::optional<double> p_initial_kw;
    double power_factor = 0.8;
    std::optional<double> q_min_kvar, q_max_kvar, v_set_pu;
    bool grid_forming = true;
    Varying p_set_kw, q_set_kvar;
    double om_per_kw_h = 0;
    double maintenance_cost = 0;
    double forced_outage_rate = 0;
    double co2_kg_per_kwh = 0, nox_kg_per_kwh = 0, so2_kg_per_kwh = 0;
    double fuel_price = 0, fuel_l_per_kwh = 0, fuel_l_per_h = 0;
    std::optional<double> tank_l, mtbf_h;
    double start_failure = 0;
    bool operator==(Generator const&) const = default;
};

inline double lowest_kvar(Generator const& generator) {
    return generator.q_min_kvar.value_or(-generator.p_max_kw * tan_phi(generator.power_factor));
}

inline double highest_kvar(Generator const& generator) {
    return generator.q_max_kvar.value_or(generator.p_max_kw * tan_phi(generator.power_factor));
}

/// For each kWh produced.
inline double emission_cost(ProjectInfo const& prices, Generator const& unit) {
    return prices.co2_price * unit.co2_kg_per_kwh + prices.nox_price * unit.nox_kg_per_kwh +
           prices.so2_price * unit.so2_kg_per_kwh;
}

inline Size rated_size(Generator const& unit) {
    return {unit.p_max_kw};
}

void resize(Generator& unit, Size size);
void check_figures(ElementCheck& check, Generator const& unit);
void formulate(Operation& operation, Generator const& unit);
void hold_set_points(SetPoints& flow, Generator const& unit);
void review(SetPoints& flow, Generator const& unit);
void add_costs(CostTally& tally, Generator const& unit);

} // namespace islet
