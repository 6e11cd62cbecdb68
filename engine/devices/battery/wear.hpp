#pragma once

#include "devices/operation.hpp"

// A battery's wear in a period, for a power P either way and a state of charge s at its start:
//
//     wear_cost·Δt·P·(wear_when_empty + wear_slope·(s − P·Δt / (2·capacity)))
//
// Call after the batteries are formulated.
namespace islet {

/// It is convex in P but not in both, so the product P·s is linearised where solutions land, at most
/// `most_updates` times. That voids the model's bound.
void add_wear_cost(Operation& operation, Battery const& battery, int most_updates);

/// To first order about a plan, given as its power and its state of charge at each period's end.
void add_linear_wear_cost(Operation& operation, Battery const& battery, std::vector<double> const& p_kw,
                          std::vector<double> const& soc);

double wear_cost_of(Battery const& battery, std::vector<double> const& p_kw, std::vector<double> const& soc,
                    double step_h);

} // namespace islet
