#pragma once

#include "formulation/radial_network.hpp"
#include "optimise/search.hpp"
#include "studies/study_kind.hpp"

// Planning on a network whose switches are known: search, read the plan, replay it, or explain why there is
// none.
namespace islet {

struct OperatingProblem {
    StudyInput input;
    TopologySchedule topologies;
    /// Adds the devices and the study's own rows.
    std::function<void(Operation&)> formulate;
};

/// The switches' normal states, for every period.
TopologySchedule normal_topologies(Project const& project, Study const& study);

SearchOptions search_options(Study const& study);

/// Throws an InputError if the study's model would not fit in memory.
void require_model_fits(Project const& project, Study const& study);

/// Fills in everything of the result but its page.
void operate(OperatingProblem const& problem, Result& result);

/// A model that another solver can take as it is. For `ac` that is the last linearisation of a search.
Model operating_model(OperatingProblem const& problem);

} // namespace islet
