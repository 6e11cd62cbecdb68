#include "uncertainty/mixture.hpp"

#include "uncertainty/random.hpp"
#include "uncertainty/spectrum.hpp"
#include "uncertainty/variational.hpp"

#include <algorithm>
#include <numeric>

namespace islet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The record in its principal directions, where no covariance is singular.
struct Reduced {
    /// The columns that vary, with their spreads; the means of all.
    std::vector<std::size_t> varying;
    std::vector<double> spreads;
    Point means;
    /// A row for each sample, with unit variance in every direction.
    MatrixXd white;
    /// The standard deviation that each direction had.
    VectorXd lengths;
    /// From white coordinates to standardised columns.
    MatrixXd back;
    double variance_kept = 1;
};

Reduced reduce(Columns const& record, int most_dimensions) {
    auto const samples = static_cast<Index>(record.front().size());
    Reduced reduced;
    MatrixXd standard(samples, static_cast<Index>(record.size()));
    for (std::size_t column = 0; column < record.size(); ++column) {
        Eigen::Map<VectorXd const> const values{record[column].data(), samples};
        double const mean = reduced.means.emplace_back(values.mean());
        double const spread = std::sqrt((values.array() - mean).square().mean());
        if (spread <= 100 * fine_roundoff * values.cwiseAbs().maxCoeff())
            continue;
        standard.col(std::ssize(reduced.varying)) = (values.array() - mean) / spread;
        reduced.varying.push_back(column);
        reduced.spreads.push_back(spread);
    }
    if (reduced.varying.empty())
        return reduced;
    standard.conservativeResize(Eigen::NoChange, std::ssize(reduced.varying));
    Spectrum const spectrum = Spectrum::of(standard.transpose() * standard / static_cast<double>(samples));
    Index const kept = std::min<Index>(most_dimensions, (spectrum.values.array() > 10 * roundoff).count());
    reduced.variance_kept = spectrum.values.head(kept).sum() / spectrum.values.sum();
    reduced.lengths = spectrum.values.head(kept).cwiseSqrt();
    MatrixXd const directions = spectrum.vectors.leftCols(kept);
    reduced.white = standard * directions;
    reduced.white.array().rowwise() /= reduced.lengths.transpose().array();
    reduced.back = directions * reduced.lengths.asDiagonal();
    return reduced;
}

/// By k-means++ seeding, before whitening, which would blow noise up to the size of the structure.
std::vector<int> first_labels(Reduced const& reduced, MixtureOptions const& options) {
    MatrixXd const points = reduced.white * reduced.lengths.asDiagonal();
    Index const samples = points.rows();
    Random random{options.seed};
    std::vector<int> labels(samples);
    VectorXd nearest = VectorXd::Constant(samples, 1e30);
    for (int label = 0; label < options.most_components && nearest.sum() > fine_roundoff; ++label) {
        Index centre = 0;
        for (double left = random.uniform() * nearest.sum(); centre + 1 < samples && left >= nearest[centre];)
            left -= nearest[centre++];
        VectorXd const distance = (points.rowwise() - points.row(centre)).rowwise().squaredNorm();
        for (Index sample = 0; sample < samples; ++sample) {
            if (distance[sample] < nearest[sample]) {
                nearest[sample] = distance[sample];
                labels[sample] = label;
            }
        }
    }
    return labels;
}

Component in_own_units(Reduced const& reduced, Predictive const& fitted) {
    Component component{fitted.weight, fitted.degrees_of_freedom, reduced.means, {}, fitted.members};
    VectorXd const mean = reduced.back * fitted.mean;
    MatrixXd const half = reduced.back * fitted.scale;
    Spectrum const spectrum = Spectrum::of(half * reduced.back.transpose());
    MatrixXd const stretched = spectrum.vectors * spectrum.values.cwiseSqrt().asDiagonal();
    MatrixXd const root = stretched * spectrum.vectors.transpose();
    component.axes.assign(reduced.varying.size(), Point(reduced.means.size()));
    for (Index row = 0; row < root.rows(); ++row) {
        component.mean[reduced.varying[row]] += reduced.spreads[row] * mean[row];
        for (Index axis = 0; axis < root.cols(); ++axis)
            component.axes[axis][reduced.varying[row]] = reduced.spreads[row] * root(row, axis);
    }
    return component;
}

} // namespace

double Mixture::weight_kept() const {
    return sum_of(components, [&](auto const& component) { return component.weight; });
}

Mixture fit_mixture(Columns const& record, MixtureOptions const& options, RunControl const& control) {
    Reduced const reduced = reduce(record, options.most_dimensions);
    if (reduced.varying.empty()) {
        std::vector<int> all(record.front().size());
        std::iota(all.begin(), all.end(), 0);
        return {{{1, static_cast<double>(all.size()), reduced.means, {}, all}}};
    }
    Inference const inference = infer_mixture(reduced.white, first_labels(reduced, options), control);
    Mixture mixture{.bounds = inference.bounds, .variance_kept = reduced.variance_kept};
    for (auto const& fitted : inference.components)
        if (mixture.components.empty() ||
            (fitted.weight >= options.weight_threshold && !fitted.members.empty()))
            mixture.components.push_back(in_own_units(reduced, fitted));
    return mixture;
}

} // namespace islet
