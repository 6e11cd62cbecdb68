#pragma once

#include "studies/common/settings.hpp"
#include "studies/year/year_spec.hpp"

namespace islet {

struct DesignSettings : Element {
    Records candidates;
    double years = 20;
    double discount_rate = 0.06;
    double grid_escalation = 0, fuel_escalation = 0;
    std::optional<double> renewable_share, max_unserved_share, outage_hours;
    double outage_start_h = 0;
    bool rank_mixes = false;

    static Fields const& table();
    static DesignSettings of(Study const& study) { return settings_of<DesignSettings>(table(), study); }
    std::vector<Candidate> candidate_rows() const;
};

/// The study must be valid.
YearSpec spec_of(Project const& project, Study const& study);

Problems validate_design(Project const& project, Study const& study);

} // namespace islet
