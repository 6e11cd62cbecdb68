#pragma once

#include "model/elements.hpp"

namespace islet {

enum class NetMetering { none, monthly, yearly };

struct Grid : Equipment {
    static constexpr ListName list{"grids", "grid", "Grids", Placement::attached};
    static constexpr int model_columns = 3;
    static Fields fields();
    double v_pu = 1;
    std::optional<double> import_limit_kw, export_limit_kw;
    Varying buy_price, sell_price;
    double demand_charge = 0;
    std::optional<Varying> imbalance_buy_price, imbalance_sell_price;
    Records rates;
    double fixed_charge = 0;
    NetMetering net_metering = NetMetering::none;
    double co2_kg_per_kwh = 0;
    bool operator==(Grid const&) const = default;
};

void check_figures(ElementCheck& check, Grid const& grid);
/// Call last: an absent limit is replaced by what everything else could ever take or give. A grid's reactive
/// power is free, so the network rule reports it.
void formulate(Operation& operation, std::vector<Grid> const& grids);
void hold_set_points(SetPoints& flow, Grid const& grid);
void review(SetPoints& flow, Grid const& grid);

} // namespace islet
