#pragma once

class ClpSimplex;

// Sifting: the simplex method on a working set of the columns.
namespace islet {

/// Moves the basis of a model that was solved before towards its new optimum, without the columns that were
/// far from entering it. On a large feeder most columns shed a load that nobody would shed, and they make
/// every pivot dear. The whole model must still be solved afterwards. Returns the work that it took.
double sift(ClpSimplex& lp);

/// About what the simplex method takes, in seconds. Unlike the clock, it is the same in every run.
double work_s_of(double rows, double elements, double pivots, double solves);

} // namespace islet
