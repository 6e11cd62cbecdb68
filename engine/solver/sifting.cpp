#include "solver/sifting.hpp"

#include <ClpSimplex.hpp>

#include <cmath>
#include <numeric>
#include <vector>

namespace islet {
namespace {

/// Below this, copying the model costs more than it saves.
constexpr int least_columns = 2000;
/// A column rests if its reduced cost is at least this share of its own cost.
constexpr double resting_share = 0.25;

bool rests(ClpSimplex const& lp, int column) {
    double const reduced = lp.dualColumnSolution()[column], cost = lp.getObjCoefficients()[column];
    if (cost == 0 || std::abs(reduced) < resting_share * std::abs(cost))
        return false;
    auto const status = lp.getColumnStatus(column);
    return (status == ClpSimplex::atLowerBound && reduced > 0 && lp.getColLower()[column] > -1e20) ||
           (status == ClpSimplex::atUpperBound && reduced < 0 && lp.getColUpper()[column] < 1e20);
}

} // namespace

double work_s_of(double rows, double elements, double pivots, double solves) {
    return pivots * (6e-6 + 1e-8 * rows + 0.8e-9 * elements) + solves * (4e-7 * rows + 5e-8 * elements);
}

double sift(ClpSimplex& lp) {
    if (lp.numberColumns() < least_columns)
        return 0;
    std::vector<int> working, rows(lp.numberRows());
    std::vector<double> resting(lp.numberColumns()), taken(rows.size());
    for (int column = 0; column < lp.numberColumns(); ++column) {
        if (!rests(lp, column))
            working.push_back(column);
        else
            resting[column] = lp.getColumnStatus(column) == ClpSimplex::atLowerBound
                                  ? lp.getColLower()[column]
                                  : lp.getColUpper()[column];
    }
    if (working.empty() || 2 * std::ssize(working) > lp.numberColumns())
        return 0;
    std::iota(rows.begin(), rows.end(), 0);
    lp.matrix()->times(resting.data(), taken.data());

    ClpSimplex small{&lp, lp.numberRows(), rows.data(), static_cast<int>(working.size()), working.data()};
    for (int const row : rows)
        small.setRowBounds(row, lp.getRowLower()[row] - taken[row], lp.getRowUpper()[row] - taken[row]);
    small.dual();
    if (small.isProvenOptimal()) {
        for (int place = 0; place < std::ssize(working); ++place) {
            lp.setColumnStatus(working[place], small.getColumnStatus(place));
            lp.primalColumnSolution()[working[place]] = small.primalColumnSolution()[place];
        }
        for (int const row : rows) {
            lp.setRowStatus(row, small.getRowStatus(row));
            lp.primalRowSolution()[row] = small.primalRowSolution()[row] + taken[row];
        }
    }
    return work_s_of(small.numberRows(), small.getNumElements(), small.numberIterations(), 1);
}

} // namespace islet
