#pragma once

#include "formulation/radial_network.hpp"

namespace islet {

/// Charges `price_per_pu_h` on how far the lowest voltage of an island that has a grid lies below 1 p.u.
/// Call after the devices are formulated. The island must outlive the operation.
void add_voltage_sag_cost(Operation& operation, Island const& island, double price_per_pu_h);

/// Likewise, on the root mean square of its buses' distance from 1 p.u.
void add_voltage_spread_cost(Operation& operation, Island const& island, double price_per_pu_h);

} // namespace islet
