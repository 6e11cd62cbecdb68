#pragma once

#include "results/result.hpp"
#include "studies/sweep/grid_of_points.hpp"

// What a sweep keeps of its points. It is all in one table, from which a later run or a merge reads it back.
namespace islet {

struct PointOutcome {
    /// A result's status, or "invalid" where the point's inputs are.
    std::string status;
    /// `objective`, the metrics, and sizes as `ID.kw` and `ID.kwh`. Empty with no plan.
    std::map<std::string, double> figures;
    /// Why it has no plan, or its first warning.
    std::string message;

    static PointOutcome of(Result const& result);
};

/// By point, counted from 0.
using PointOutcomes = std::map<std::size_t, PointOutcome>;

inline constexpr char const* points_key = "points";

/// `first` lists the figures whose columns come before the others.
Table point_table(GridOfPoints const& grid, PointOutcomes const& outcomes,
                  std::vector<std::string> const& first, std::string const& currency);

/// Of a sweep with these points. It reads only the columns' keys.
PointOutcomes outcomes_in(Result const& sweep, GridOfPoints const& grid);

/// A label and a unit for a figure's key.
TableColumn figure_column(std::string const& key, std::string const& currency);
TableColumn axis_column(GridOfPoints::Axis const& axis, std::string const& currency);

} // namespace islet
