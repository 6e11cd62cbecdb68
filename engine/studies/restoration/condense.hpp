// Smaller projects that stand for a large network in the exact search.
#pragma once

#include "studies/restoration/choices.hpp"
#include "studies/study_kind.hpp"

namespace islet {

/// The network around a plan, in which only the `free` branches may be switched. Feeders that hold none of
/// them and no station are left out, laterals are folded into their bus, and each run of lines becomes one.
/// It is close to the real network but no relaxation of it, so it proves nothing.
Project condensed(StudyInput const& input, Arrangement const& arrangement, Result const& plan,
                  std::set<int> const& free);

/// The real network's choices in the terms of a condensed one, as the start of its search. The topologies say
/// only what is closed and what is live.
Choices restricted(Choices choices, Circuit const& real, Project const& small);

/// Carries what a condensed network's search chose over to the real one.
void extend(Choices const& chosen, Project const& small, Circuit const& real, Outage const& outage,
            Arrangement& arrangement);

/// One bus for each part that switching could join, with all its equipment. Under a lumped balance that
/// allows losses, no plan of the real network is cheaper.
Project lumped(Project const& project, Study const& study);

} // namespace islet
