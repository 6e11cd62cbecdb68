#pragma once

#include "studies/study_kind.hpp"

#include <fmt/format.h>

// For a study of several steps, which all come out of one time limit.
namespace islet {

/// For a step that may take this share of the time that is left, so that the steps after it have some too.
inline RunControl with_time_share(RunControl control, double share) {
    double const left_s = control.deadline.remaining_s();
    if (left_s > 0)
        control.deadline = Deadline{share * left_s};
    return control;
}

/// Records that Stop or the time limit ended a study before `what`, such as "the rules were compared".
inline void report_unfinished(StudyInput const& input, std::string_view what, Result& result) {
    if (input.control.stop.stop_requested()) {
        result.status = Status::cancelled;
        add_note(result.messages, "It was stopped before {}.", what);
    } else {
        add_warning(result.messages, "The time limit of {:g} s ended the study before {}.",
                    input.study.time_limit_s, what);
    }
}

} // namespace islet
