#pragma once

#include "io/notes.hpp"

// The last line of defence against a misread file: warnings where what was imported defies common sense. The
// bounds are wide, so that a warning is rare and worth reading.
namespace islet {

/// Of a profile that begins at the project's first hour, and that this unit now follows. `is_clocked` says
/// that its hours came from stamps.
Notes doubts_about_output(Project const& project, Renewable const& unit, Profile const& profile,
                          bool is_clocked);
Notes doubts_about_demand(Project const& project, Load const& load, Profile const& profile, double former_kw);
Notes doubts_about_prices(Project const& project, Profile const& profile);

Notes doubts_about_network(Project const& project);

} // namespace islet
