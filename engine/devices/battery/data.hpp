#pragma once

#include "model/elements.hpp"

#include <algorithm>

namespace islet {

/// What batteries and trucks share.
struct Storage {
    double capacity_kwh = 0;
    double charge_kw = 0;
    double discharge_kw = 0;
    double charge_efficiency = 1;
    double discharge_efficiency = 1;
    double soc_min = 0;
    double soc_max = 1;
    double soc_initial = 0;
    std::optional<double> soc_final;
    double charge_cost = 0;
    double discharge_cost = 0;
    std::optional<double> inverter_kva;
    bool grid_forming = true;
    double om_per_kwh_h = 0;
    bool operator==(Storage const&) const = default;
};

struct Battery : Equipment, Storage {
    static constexpr ListName list{"batteries", "battery", "Batteries", Placement::attached};
    static constexpr int model_columns = 6;
    static Fields fields();
    Varying p_set_kw, q_set_kvar;
    double reserve_cost = 0;
    std::optional<double> ramp_kw_per_min;
    double wear_cost = 0;
    double wear_when_empty = 2.05, wear_slope = -1.5;
    bool operator==(Battery const&) const = default;
};

inline Size rated_size(Battery const& battery) {
    return {std::max(battery.charge_kw, battery.discharge_kw), battery.capacity_kwh};
}

void resize(Battery& unit, Size size);
void check_figures(ElementCheck& check, Storage const& battery);
void check_figures(ElementCheck& check, Battery const& battery);
void formulate(Operation& operation, Battery const& battery);
void hold_set_points(SetPoints& flow, Battery const& battery);
void review(SetPoints& flow, Battery const& battery);
void add_costs(CostTally& tally, Battery const& battery);

} // namespace islet
