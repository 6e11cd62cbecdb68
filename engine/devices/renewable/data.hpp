#pragma once

#include "model/elements.hpp"

namespace islet {

enum class Resource { pv, wind };

struct Renewable : Equipment {
    static constexpr ListName list{"renewables", "renewable", "Renewables", Placement::attached};
    static constexpr int model_columns = 3;
    static Fields fields();
    Resource kind = Resource::pv;
    double rating_kw = 0;
    Varying profile{1};
    double power_factor = 1;
    double energy_cost = 0;
    double curtailment_cost = 0;
    double forecast_error = 0;
    bool grid_forming = false;
    std::optional<Varying> wind_speed;
    std::optional<double> weibull_shape, cut_in_ms, rated_ms, cut_out_ms;
    double om_per_kw_h = 0;
    std::optional<Varying> forecast, wind_forecast;
    double fuzzy_above = 0, fuzzy_below = 0;
    bool operator==(Renewable const&) const = default;
};

inline Size rated_size(Renewable const& unit) {
    return {unit.rating_kw};
}

inline void resize(Renewable& unit, Size size) {
    unit.rating_kw = size.kw;
}

void check_power_curve(ElementCheck& check, double cut_in_ms, double rated_ms, double cut_out_ms);
void check_figures(ElementCheck& check, Renewable const& unit);
void formulate(Operation& operation, Renewable const& unit);
void hold_set_points(SetPoints& flow, Renewable const& unit);
void review(SetPoints& flow, Renewable const& unit);
void add_costs(CostTally& tally, Renewable const& unit);

} // namespace islet
