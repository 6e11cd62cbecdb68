#pragma once

#include "devices/operation.hpp"

// What batteries and trucks share.
namespace islet {

/// A store's connection to one bus in one period.
struct StoragePort {
    Var charge_kw, discharge_kw;
    Expr q_kvar;
    /// No less than 1 while it may carry power, and 0 while a truck is elsewhere.
    Expr open;

    Injection injection() const { return {discharge_kw - charge_kw, q_kvar}; }
    /// What it adds to the stored energy.
    Expr gain_kwh(Storage const& store, double step_h) const;
};

/// Open only while every one of `gates` is 1.
StoragePort add_port(Operation& operation, Scope const& scope, Storage const& store, int period,
                     std::vector<Expr> const& gates);

/// Follows the stored energy through each period's ports, and adds its limits, costs and `soc` output.
void follow_energy(Operation& operation, ElementRef const& element, Storage const& store,
                   std::vector<std::vector<StoragePort>> const& ports);

} // namespace islet
