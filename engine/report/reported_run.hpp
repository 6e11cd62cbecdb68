#pragma once

#include "io/store/store.hpp"

#include <memory>

namespace islet {

/// A run with the inputs that it had.
struct ReportedRun {
    std::shared_ptr<Result const> result;
    std::string created, version;
    /// As entered.
    Project inputs;
    /// With what the run builds, as its series have it.
    Project operated;
    Study study;
    /// Whether the project still has those inputs.
    bool is_current = true;

    /// Throws an InputError if the run's stored inputs are damaged.
    static ReportedRun of(Run const& run, Project const& project);

    /// Whether it was planned on a simpler model than the exact power flow by its own choice.
    bool simplifies_network() const;
};

/// The newest sound run of this study that came from the project as it is, and ran to its end.
std::optional<Run> current_run(RunList const& runs, Project const& project, Study const& study);

/// What a study can take from the runs before it: the points of a sweep, and the sizes of a design.
std::vector<std::shared_ptr<Result const>> reusable_results(RunList const& runs, Project const& project,
                                                            Study const& study);

} // namespace islet
