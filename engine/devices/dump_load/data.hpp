#pragma once

#include "model/elements.hpp"

namespace islet {

/// A resistor bank or a heater, which absorbs any power up to its rating.
struct DumpLoad : Equipment {
    static constexpr ListName list{"dump_loads", "dump load", "Dump loads", Placement::attached};
    static constexpr int model_columns = 1;
    static constexpr bool consumes = true;
    static Fields fields();
    double rating_kw = 0;
    double energy_cost = 0;
    Varying p_set_kw;
    bool operator==(DumpLoad const&) const = default;
};

void formulate(Operation& operation, DumpLoad const& unit);
void hold_set_points(SetPoints& flow, DumpLoad const& unit);
void review(SetPoints& flow, DumpLoad const& unit);
void add_costs(CostTally& tally, DumpLoad const& unit);
Adjustment adjustment_of(DumpLoad const& unit);

} // namespace islet
