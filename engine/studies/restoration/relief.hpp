// A greedy dispatch of one island in one period, which takes a few power flows and no solver. It only ranks
// candidates: every plan that is shown comes from the exact dispatch.
#pragma once

#include "network/evaluator.hpp"
#include "optimise/model.hpp"

namespace islet {

/// Something in an island that can be turned up or down.
struct Control {
    int place = 0;
    /// For each unit of its value: what it puts into its bus, and what that costs an hour.
    Complex injects_kva;
    double cost = 0;
    Bounds range;
    double value = 0;
    /// For reactive power that is limited by an output: that output's control, and the kvar for each kW.
    int follows = -1;
    double kvar_per_kw = 0;
};

/// An island's controls, and what its root may exchange with the world beyond. Without a grid that is
/// nothing.
struct ReliefProblem {
    std::vector<Control> controls;
    Bounds supply_kw{0, 0};
    double buy_price = 0, sell_price = 0;
};

struct Relief {
    double supply_kw = 0;
    /// By how much a limit stays broken with every control at its end, as a share of that limit.
    double overstrain = 0;
    /// The places whose feeding branch carries power that a limit holds back; the root for a grid's limit.
    std::vector<int> strained;
    int power_flows = 0;
};

/// Sets the controls in merit order. Then it takes one broken limit after another, and turns the controls
/// that mend it most cheaply by the power flow's own slopes.
Relief relieve(Project const& project, Circuit const& circuit, Island const& island, Losses losses,
               ReliefProblem& problem);

} // namespace islet
