#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

// The independent check. It reads only the project and the series that the user will see, works in ohms and
// kilovolts, and cannot include the formulations or the power flow. Each function returns what is wrong.
namespace islet {

/// Limits, energy balance, cost, and the study's own network model.
Messages audit_plan(Project const& project, Study const& study, Result const& result);

struct Assessment {
    double cost = 0;
    /// One for each rule, element and period.
    Messages faults;
};

/// The same check of a dispatch that claims no cost and may break any number of rules.
Assessment assess_dispatch(Project const& project, Study const& study, Result const& dispatch);

/// That the voltages and flows solve the AC equations. Limits may be broken.
Messages audit_power_flow(Project const& project, Study const& study, Result const& result);

} // namespace islet
