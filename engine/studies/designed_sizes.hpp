#pragma once

#include "studies/study_kind.hpp"

// A study may run on the sizes that a lifecycle design finds, in place of those that are drawn.
namespace islet {

/// Adds the settings `sizes` and `design`.
StudyKind with_sizes_setting(StudyKind kind, bool designed_by_default = false);

/// The design whose sizes this study takes; null where it takes those drawn.
Study const* design_for(Project const& project, Study const& study);
Problems check_design_for(Project const& project, Study const& study);

/// Makes the study take the sizes drawn if this field is one that its design would set.
void keep_drawn_size(Project const& project, Study& study, std::string const& element,
                     std::string const& field);

/// That design's result: one of `control`'s earlier ones if its inputs are the same, and otherwise a new one.
Result design_result(Project const& project, Study const& design, RunControl const& control);

/// What a verdict must add, so that nobody takes one set of sizes for another; empty where nobody could.
/// `operated` has the sizes that were studied.
std::string sizes_sentence(Project const& operated, Study const& study);

} // namespace islet
