#pragma once

#include "optimise/model.hpp"

// A model's active rows as text for other solvers. Names read element.meaning(period).
namespace islet {

/// CPLEX LP format.
std::string write_lp(Model const& model);

/// Free MPS format.
std::string write_mps(Model const& model);

} // namespace islet
