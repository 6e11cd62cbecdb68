#pragma once

#include "studies/year/sizer.hpp"

// The sized year under the rules of a schedule: whole generators, and the study's own network model.
namespace islet {

struct Replayed {
    /// With no plan, only messages, and those only if they were asked for.
    Result year;
    /// Of the islanded project, if the specification states an outage.
    std::optional<Result> outage;
    /// Whether the time limit cut the search of some window short.
    bool was_hurried = false;
};

struct ReplayOptions {
    bool explains_failure = false;
    /// A year that is only costed needs no series of buses and branches, which are most of its memory.
    bool keeps_flows = true;
};

/// A few days at a time, each handing over the stored energy that the sizing had there.
Replayed replay_year(YearTerms const& terms, Sizing const& sizing, ReplayOptions options, SolverPool& solvers,
                     RunControl const& control);

} // namespace islet
