#pragma once

#include "model/elements.hpp"

namespace islet {

struct Load : Equipment {
    static constexpr ListName list{"loads", "load", "Loads", Placement::attached};
    static constexpr int model_columns = 0;
    static constexpr bool consumes = true;
    static Fields fields();
    double p_kw = 0;
    double q_kvar = 0;
    Varying profile{1};
    std::optional<double> interruption_cost;
    double tariff = 0;
    bool critical = false;
    double forecast_error = 0;
    std::optional<Varying> forecast;
    bool operator==(Load const&) const = default;
};

void check_figures(ElementCheck& check, Load const& load);
void formulate(Operation& operation, Load const& load);
void hold_set_points(SetPoints& flow, Load const& load);
void add_costs(CostTally& tally, Load const& load);

} // namespace islet
