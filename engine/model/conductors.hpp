#pragma once

#include "model/project.hpp"

// A line given as conductor and length also holds the figures that follow, so studies read every line alike.
namespace islet {

/// The line with the impedance and rating that the conductor gives it.
Line strung_with(Line line, Conductor const& conductor);

/// The lines, by position, whose figures no longer follow from their conductor, and what they should be.
std::vector<std::pair<std::size_t, Line>> restrung_lines(Project const& project);

/// Call after any change to lines or conductors.
void restring_lines(Project& project);

inline constexpr char const* derived_text =
    "It follows from the line's conductor and length. Change those, or remove the conductor.";

} // namespace islet
