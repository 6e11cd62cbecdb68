#include "uncertainty/hull.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <limits>

namespace islet {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Wolfe's minor cycle: moves the weights to the point of the chosen vertices' hull nearest the origin, and
/// drops those that get none.
void settle(MatrixXd const& offsets, std::vector<Index>& chosen, std::vector<double>& weights) {
    for (;;) {
        Index const count = std::ssize(chosen);
        MatrixXd gram(count, count);
        for (Index i = 0; i < count; ++i)
            for (Index j = 0; j <= i; ++j)
                gram(i, j) = offsets.col(chosen[i]).dot(offsets.col(chosen[j])) + (i == j ? 1 + roundoff : 1);
        VectorXd affine = gram.llt().solve(VectorXd::Ones(count));
        affine /= affine.sum();
        double step = 1;
        Index leaving = -1;
        for (Index i = 0; i < count; ++i) {
            if (affine[i] < 0 && weights[i] / (weights[i] - affine[i]) < step) {
                step = weights[i] / (weights[i] - affine[i]);
                leaving = i;
            }
        }
        for (Index i = 0; i < count; ++i)
            weights[i] += step * (affine[i] - weights[i]);
        if (leaving < 0)
            return;
        chosen.erase(chosen.begin() + leaving);
        weights.erase(weights.begin() + leaving);
    }
}

} // namespace

Hull::Hull(std::vector<Point> const& vertices, Point units)
    : units_{std::move(units)}, low_(units_.size(), std::numeric_limits<double>::max()),
      high_(units_.size(), std::numeric_limits<double>::lowest()) {
    for (auto const& vertex : vertices) {
        for (std::size_t i = 0; i < vertex.size(); ++i) {
            vertices_.push_back(vertex[i] / units_[i]);
            low_[i] = std::min(low_[i], vertex[i] - units_[i]);
            high_[i] = std::max(high_[i], vertex[i] + units_[i]);
        }
    }
}

// Wolfe's method for the nearest point, left as soon as either bound on the distance settles the question.
bool Hull::is_near(Point const& point) const {
    Index const size = std::ssize(units_);
    for (Index i = 0; i < size; ++i)
        if (point[i] < low_[i] || point[i] > high_[i])
            return false;
    MatrixXd offsets = Eigen::Map<MatrixXd const>{vertices_.data(), size, std::ssize(vertices_) / size};
    for (Index i = 0; i < size; ++i)
        offsets.row(i).array() -= point[i] / units_[i];
    std::vector<Index> chosen{0};
    std::vector<double> weights{1};
    for (Index step = 0; step < 20 * offsets.cols(); ++step) {
        VectorXd nearest = VectorXd::Zero(size);
        for (std::size_t i = 0; i < chosen.size(); ++i)
            nearest += weights[i] * offsets.col(chosen[i]);
        if (nearest.norm() <= 1)
            return true;
        Index entering = 0;
        VectorXd const along = offsets.transpose() * nearest;
        if (along.minCoeff(&entering) > nearest.norm() || std::ranges::count(chosen, entering) > 0)
            return false;
        chosen.push_back(entering);
        weights.push_back(0);
        settle(offsets, chosen, weights);
    }
    return false;
}

} // namespace islet
