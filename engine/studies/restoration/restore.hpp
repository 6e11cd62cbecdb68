#pragma once

#include "studies/study_kind.hpp"

namespace islet {

/// Whether the network is small enough for one model of all choices, which can prove a plan the best.
bool fits_whole_model(Project const& project, Study const& study);

/// One restoration: chooses switches and routes, dispatches them on the study's network, and fills in the
/// result's status, series and metrics. With `explains`, a missing plan comes with its reasons.
void restore(StudyInput const& input, bool explains, Result& result);

/// The model in which the choices are made. For `ac` it has the tangents of a finished search.
Model restoration_model(StudyInput const& input);

/// An interruption cost for each load that has none, above that of any comparable load.
Fix price_firm_loads(Project const& project);

} // namespace islet
