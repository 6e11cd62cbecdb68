#pragma once

#include "formulation/switching.hpp"

namespace islet {

/// What the network itself may take from a part's injections. It gives where that is negative.
struct NetworkUptake {
    Bounds kw, kvar;

    /// In the linear network, only its shunts.
    static NetworkUptake lossless(Circuit const& circuit);
    /// In either network.
    static NetworkUptake with_losses(Circuit const& circuit);
};

/// A relaxation of the network: power balances within each part that switching could join, and voltages and
/// ratings are forgotten.
void formulate_lumped_balance(Operation& operation, Switching const& switching, NetworkUptake const& uptake);

} // namespace islet
