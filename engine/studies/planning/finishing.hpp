#pragma once

#include "network/network_solution.hpp"
#include "studies/study_kind.hpp"
#include "studies/sweep/shared_work.hpp"

// A plan for a year is worth nothing until it has been replayed and checked, which takes time of its own.
namespace islet {

/// How long a stopped study may take to finish the plan in hand. A sweep keeps no point that is stopped.
inline double stop_grace_s() {
    return SharedWork::is_in_sweep() ? 0 : 5;
}

/// About what it takes to check and lay out a result of this size.
inline double finishing_s(Project const& project, Study const& study) {
    constexpr double bytes_a_second = 1e8;
    return NetworkSolution::estimated_bytes(project, Horizon::of(project.info, study).periods) /
           bytes_a_second;
}

/// The study's control, with a deadline that leaves that time.
inline RunControl with_time_to_finish(StudyInput const& input) {
    RunControl control = input.control;
    control.deadline =
        Deadline{input.control.deadline.remaining_s() - finishing_s(input.project, input.study)};
    return control;
}

} // namespace islet
