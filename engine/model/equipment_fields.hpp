#pragma once

#include "model/field_table.hpp"

// Rows that several kinds of equipment share.
namespace islet::tables {

inline Table at_bus() {
    Table table;
    table.bus(&Equipment::bus, "bus", "Bus", "The bus that it is connected to.");
    return table;
}

template <class E>
void add_set_points(Table& table) {
    table.group("Power-flow set points");
    table.add(&E::p_set_kw, "p_set_kw", "Active power", "kW",
              "What it injects in a power flow. A schedule decides this itself.");
    table.add(&E::q_set_kvar, "q_set_kvar", "Reactive power", "kvar",
              "What it injects in a power flow, unless it holds a voltage.");
}

inline constexpr char const* grid_forming_help = "Whether it can set the voltage and frequency of an island.";
inline constexpr char const* forecast_error_help = "Standard deviation of the forecast over its mean. Chance "
                                                   "schedules and reserve dispatches hold reserve for it.";
inline constexpr char const* reserve_cost_help = "Paid for reserve held, in the studies that plan reserve.";
inline constexpr char const* upkeep_help =
    "Operation and maintenance, paid each hour on its size whether it works or not.";

} // namespace islet::tables
