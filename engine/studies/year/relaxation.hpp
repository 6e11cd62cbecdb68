#pragma once

#include "studies/year/terms.hpp"

namespace islet {

/// By grid and period: whether it is taken to export where it would sell dearer than it buys.
using ExportSides = std::map<std::string, std::vector<bool>>;

/// Where renewables have much to give, for a first guess. Empty if no grid ever sells dearer than it buys.
ExportSides guess_export_sides(YearTerms const& terms);

/// The levelled project as a linear model can size it. Candidates have their `widest` sizes and no cost that
/// grows with size alone. Generators need not be committed, and never cost more than with commitment.
Project relaxed_project(YearTerms const& terms, Sizes const& widest, ExportSides const& sides);

/// By the year, of this size: what the candidate's terms charge, and what `relaxed_project` leaves out.
double yearly_cost_of(YearTerms const& terms, Candidate const& candidate, Size size);

} // namespace islet
