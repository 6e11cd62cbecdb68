#pragma once

#include "model/run_control.hpp"
#include "uncertainty/point.hpp"

#include <cstdint>

// A Dirichlet-process mixture of normals with normal-Wishart priors, by variational inference. Columns may be
// constant or collinear, over all samples or within a component.
namespace islet {

struct MixtureOptions {
    /// Components with less weight are dropped as outliers. The heaviest always stays.
    double weight_threshold = 0.02;
    int most_components = 20;
    /// The fit sees only this many principal directions of the standardised record.
    int most_dimensions = 40;
    std::uint64_t seed = 1;
};

/// A component's posterior predictive, a Student's t, in the record's own units.
struct Component {
    double weight = 0;
    double degrees_of_freedom = 0;
    Point mean;
    /// Its scale matrix is the sum of each axis times its own transpose. There is one for each column that
    /// varies.
    std::vector<Point> axes;
    /// The samples that it explains best.
    std::vector<int> members;
};

struct Mixture {
    /// From the heaviest down. Their weights add up to less than 1 by what was dropped.
    std::vector<Component> components;
    /// The variational lower bound on the evidence after each step, up to a constant.
    std::vector<double> bounds;
    /// The share of the standardised record's variance that lies in the directions fitted.
    double variance_kept = 1;

    double weight_kept() const;
};

Mixture fit_mixture(Columns const& record, MixtureOptions const& options, RunControl const& control = {});

} // namespace islet
