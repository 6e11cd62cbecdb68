#pragma once

#include "model/elements.hpp"

namespace islet {

/// Energy that is due in a window of each day, and may be taken at any time within it.
struct FlexibleLoad : Equipment {
    static constexpr ListName list{"flexible_loads", "flexible load", "Flexible loads", Placement::attached};
    static constexpr int model_columns = 2;
    static constexpr bool consumes = true;
    static Fields fields();
    double energy_kwh = 0;
    double p_max_kw = 0;
    double power_factor = 1;
    Varying profile{1};
    double from_h = 0, to_h = 24;
    std::optional<double> interruption_cost;
    double tariff = 0;
    bool operator==(FlexibleLoad const&) const = default;
};

/// How long its window is open, from 1 minute to a whole day.
int window_min(FlexibleLoad const& load);

void check_figures(ElementCheck& check, FlexibleLoad const& load);
void formulate(Operation& operation, FlexibleLoad const& load);
void hold_set_points(SetPoints& flow, FlexibleLoad const& load);
void review(SetPoints& flow, FlexibleLoad const& load);
void add_costs(CostTally& tally, FlexibleLoad const& load);

} // namespace islet
