#pragma once

#include "model/project.hpp"
#include "results/result.hpp"

// The independent check of year-long studies. It works out present values in closed form.
namespace islet {

struct DesignClaim {
    struct Purchase {
        double capital = 0, yearly_om = 0, life_years = 0, incentive = 0, replacement_share = 1;
    };
    double years = 0, discount_rate = 0, grid_escalation = 0, fuel_escalation = 0;
    std::vector<Purchase> purchases;
    double renewable_share = 0, most_unserved_share = 1;
};

/// Limits and physics of a year whose stored energy is cyclic.
Messages audit_year(Project project, Study const& study, Result const& result);

/// As above, with the requirements and the net present cost. The project has the sizes built.
Messages audit_design(Project project, Study const& study, Result const& result, DesignClaim const& claim);

/// That the chances agree with each other, and that no outage outlasts the energy and the power at hand.
Messages audit_survival(Project const& project, Result const& result);

/// A schedule whose batteries may end at any charge, and whose generators have only their tanks.
Messages audit_outage(Project const& project, Study const& study, Result const& result);

} // namespace islet
