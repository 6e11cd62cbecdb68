#pragma once

#include "economics/cash_flow.hpp"
#include "model/calendar.hpp"
#include "model/problem.hpp"
#include "model/sizes.hpp"

// What a year-long study asks for. It sizes the candidates, if there are any, and operates the year.
namespace islet {

/// Consecutive periods of the year.
struct Stretch {
    int first = 0, count = 0;
    int end() const { return first + count; }
};

struct Candidate : Element {
    std::string element;
    double capital_per_kw = 0, capital_per_kwh = 0;
    double om_per_kw_year = 0, om_per_kwh_year = 0;
    std::optional<double> life_years;
    double min_kw = 0, min_kwh = 0;
    std::optional<double> max_kw, max_kwh;
    double incentive = 0, replacement_share = 1;

    /// Adds what owning this size costs, apart from what the element's own fields charge.
    CashFlow& own(Size size, CashFlow& flow) const {
        return flow
            .buy(capital_per_kw * size.kw + capital_per_kwh * size.kwh,
                 {life_years, incentive, replacement_share})
            .pay_yearly("om", om_per_kw_year * size.kw + om_per_kwh_year * size.kwh);
    }
};

using Sizes = std::map<std::string, Size>;

struct YearSpec {
    Project project;
    Study study;
    std::vector<Candidate> candidates;
    Finance finance;
    std::optional<double> renewable_share, most_unserved_share;
    /// The critical loads must be carried through it without the grids. It may run past the year's end.
    std::optional<Stretch> outage;
    /// Whether batteries begin and end the year at their initial charge. Otherwise that charge is a decision.
    bool keeps_initial_charge = false;
};

Project with_sizes(Project project, Sizes const& sizes);

/// Without its grids and its other loads; the critical loads may not be shed.
Project islanded(Project project);

/// The study cut down to some of its periods.
Study study_of(Study study, Stretch stretch);

/// The fields of every study, and those of the replay.
Fields year_fields();

/// What stands in the way of operating this project for a year.
Problems validate_year(Project const& project, Study const& study);

} // namespace islet
