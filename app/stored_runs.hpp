#pragma once

#include "app/console.hpp"

namespace islet::app {

/// The chosen study's current run from an .islet project, or else a new one, which is then stored there.
/// Throws Stopped if that is interrupted.
Run current_or_new_run(Arguments const& arguments, OpenedFile const& file);

/// Adds the run to the .islet project, or says where else it went.
void store_run(Arguments const& arguments, Run const& run);

/// The runs of these numbers, read from the file.
std::vector<Run> numbered_runs(Arguments const& arguments, OpenedFile const& file);

/// For a command that needs a plan: says why there is none, and returns whether there is.
bool has_plan_or_says_why(Arguments const& arguments, Result const& result);

/// Before a run, which may be long: throws a FileError if the output is the project or has no folder.
void check_output_place(Arguments const& arguments);

} // namespace islet::app
