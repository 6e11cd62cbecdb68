#pragma once

#include "uncertainty/mixture.hpp"

// Uncertainty sets for robust planning: norm balls about a mixture's components, after Yin's thesis, and
// budgets.
namespace islet {

enum class Norm { one, two, maximum };

/// A set of outcomes between `low` and `high`, of one of three shapes.
/// - With `axes`, it is `centre` plus their sums with weights of at most 1 in the `norm`, clipped. Its
///   `vertices` are then only some points on its edge.
/// - With `vertices` alone, it is their hull.
/// - With neither, it is the points whose shares of the way from `centre` to a side add up to at most
///   `budget`.
struct UncertaintySet {
    std::vector<Point> vertices;
    Point centre, low, high;
    int budget = 0;
    std::vector<Point> axes;
    Norm norm = Norm::one;

    /// The point furthest along a direction.
    Point extreme(Point const& direction) const;
    /// Its shadow on some of its dimensions. Not for a budget set.
    UncertaintySet sliced(std::size_t first, std::size_t count) const;
};

/// The mean plus the t-quantile times the axes, weighted within the norm, clipped to the range of the record.
/// A 1-norm set is a hull. Each of `directions` adds the two points at which the component's ellipsoid
/// reaches furthest along it, so that the hull covers series that move together.
UncertaintySet component_set(Component const& component, double confidence, Columns const& record,
                             Norm norm = Norm::one, std::vector<Point> const& directions = {});

/// About the means, out to each column's central `confidence` interval. With a budget of one for each column
/// it is the whole box.
UncertaintySet budget_set(Columns const& record, double confidence, int budget);

/// The share of samples that lie in some set. All but a budget set take those within 1% of the record's
/// ranges.
double share_inside(std::vector<UncertaintySet> const& sets, Columns const& record);

} // namespace islet
