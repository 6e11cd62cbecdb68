#pragma once

#include "model/calendar.hpp"
#include "model/field.hpp"
#include "model/project.hpp"
#include "results/result.hpp"

// Which moment a power flow is for.
namespace islet {

Field const& loading_field();
/// Whether the study's own start, length and step decide that.
bool follows_own_time(Study const& study);

/// Its own time, or the one period of the peak that it asks for.
Horizon horizon_of_loading(Project const& project, Study const& study);
/// Where the peak load is asked for, and the network carries clearly more at another time.
Messages heavier_moment_warning(Project const& project, Study study, Horizon const& moment);
/// The project with every load at its rating, if the study asks for that.
std::optional<Project> with_rated_loads(Project const& project, Study const& study);

/// Names the time, and for one moment how much of the load and of the renewables is there.
std::string loading_sentence(Project const& project, Study const& study, Result const& result);

} // namespace islet
