#include "devices/grid/data.hpp"

#include "model/calendar.hpp"
#include "model/element_check.hpp"
#include "model/equipment_fields.hpp"
#include "model/rate.hpp"
#include "model/rows.hpp"

#include <fmt/format.h>

namespace islet {

using namespace tables;

Fields Grid::fields() {
    Table table = at_bus();
    table.add(&Grid::v_pu, "v_pu", "Voltage", "p.u.", "The voltage at which it holds its bus.", per_unit);
    table.optional("no limit", &Grid::import_limit_kw, "import_limit_kw", "Import limit", "kW",
                   "The most that may be bought.", from_zero);
    table.optional("no limit", &Grid::export_limit_kw, "export_limit_kw", "Export limit", "kW",
                   "The most that may be sold.", from_zero);
    table.group("Tariff");
    table.add(&Grid::buy_price, "buy_price", "Buy price", "¤/kWh", "Paid for energy imported.");
    table.add(&Grid::sell_price, "sell_price", "Sell price", "¤/kWh", "Earned for energy exported.");
    table.add(&Grid::demand_charge, "demand_charge", "Demand charge", "¤/kW",
              "Paid on each month's peak import, in full for every month that a study touches.", from_zero);
    table.add(&Grid::fixed_charge, "fixed_charge", "Fixed charge", "¤/month",
              "Paid each month, in a lifecycle design.", from_zero);
    table.add(&Grid::net_metering, "net_metering", "Net metering", "",
              "In a lifecycle design, exports offset imports of the same rate over this span. What is left "
              "over earns the sell price.",
              any, {{"none", "None"}, {"monthly", "By month"}, {"yearly", "By year"}});
    table
        .add(&Grid::rates, "rates", "Rates", "",
             "Prices by season, day of the week and hour. They replace the prices above, and a later rate "
             "replaces an earlier one.")
        .columns(Rate::fields());
    table.group("Emissions");
    table.add(&Grid::co2_kg_per_kwh, "co2_kg_per_kwh", "CO₂", "kg/kWh",
              "For each kWh imported. A lifecycle design reports it, and does not charge for it.", {0, 100});
    table.group("Imbalance");
    table.optional("the buy price", &Grid::imbalance_buy_price, "imbalance_buy_price", "Shortfall price",
                   "¤/kWh", "In a storage plan, paid for energy taken beyond what was bought a day ahead.");
    table.optional("the sell price", &Grid::imbalance_sell_price, "imbalance_sell_price", "Surplus price",
                   "¤/kWh", "In a storage plan, earned for energy bought a day ahead and not taken.");
    return table.drawn();
}

void check_figures(ElementCheck& check, Grid const& grid) {
    check.require_ac_bus(grid);
    check.check_held_voltage("v_pu", grid.v_pu, grid);
    int item = 0;
    for (auto const& rate : rows_of<Rate>(Rate::fields(), grid.rates)) {
        auto const refuse = [&, number = ++item](char const* text) {
            check.report("rates", fmt::format("Item {}: {}", number, text));
        };
        if (!rate.buy_price && !rate.sell_price)
            refuse("It has no price. Give it a buy price or a sell price.");
        else if (rate.from_h == rate.to_h)
            refuse("It ends when it begins. For the whole day, leave both hours out.");
        else if (!is_whole(60 * rate.from_h) || !is_whole(60 * rate.to_h))
            refuse("Its hours must fall on whole minutes, such as 7.5 for 07:30.");
        else if (rate.days != Days::all && check.project.info.start.empty())
            refuse("It depends on the day of the week, which is not known. Give the project a start date.");
    }
}

} // namespace islet
